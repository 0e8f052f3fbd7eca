import { ApiClient } from '../../src/cli/api-client.js';
import { startReceiver } from '../webhooks/receiver.js';

afterEach(() => jest.restoreAllMocks());

test.each([
  [{ status: 301, headers: { location: '/elsewhere' } }, /EVENKEEL_URL redirects to "\/elsewhere"/],
  [{ status: 200, headers: { 'content-type': 'text/html' } }, /\(EVENKEEL_URL\) is not Evenkeel/],
])('an address that answers %j is named as the cause', async (answer, cause) => {
  const server = await startReceiver([answer]);
  jest.replaceProperty(process, 'env', { EVENKEEL_URL: server.url, EVENKEEL_TOKEN: 'token' });
  await expect(new ApiClient().call('POST', '/v1/plans/1/approve')).rejects.toThrow(cause);
  expect(server.requests).toHaveLength(1);
  server.stop();
});
