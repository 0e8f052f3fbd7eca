// Addresses are only classified here. Nothing connects to them.
import { isPublicAddress, namesPrivateHost } from '../../src/webhooks/destination.js';

test.each([
  ['loopback', ['127.0.0.1', '127.255.0.9', '::1', '0.0.0.0', '0.1.2.3', '::']],
  ['private', ['10.0.0.1', '172.16.0.1', '172.31.255.255', '192.168.1.1', 'fd00::1', 'fec0::1']],
  ['link-local', ['169.254.0.1', 'fe80::1', 'fe80::1%eth0']],
  ['cloud metadata', ['169.254.169.254', '100.100.100.200', '168.63.129.16', 'fd00:ec2::254']],
  ['reserved', ['192.0.0.192', '198.18.0.1', '224.0.0.1', '255.255.255.255', 'ff02::1']],
  ['IPv4 inside IPv6', ['::ffff:10.0.0.1', '::ffff:7f00:1', '::7f00:1', '64:ff9b::a00:1']],
  ['tunnelled', ['2002:a00:1::', '2001:0:a00:1::', '64:ff9b:1::a00:1']],
  ['malformed', ['', 'hooks.example', '1.2.3.4.5']],
])('%s addresses are not public', (_kind, addresses) => {
  expect(addresses.filter(isPublicAddress)).toEqual([]);
});

test('addresses just outside those ranges are public', () => {
  const addresses = ['11.0.0.1', '172.32.0.1', '169.255.0.1', '2a00::1', '64:ff9b::b00:1'];
  expect(addresses.filter(isPublicAddress)).toEqual(addresses);
});

test('a private host is seen through any spelling in a URL', () => {
  const hosts = ['2130706433', '0x7f.1', '0177.0.0.1', '[::ffff:127.0.0.1]', 'LOCALHOST.'];
  const more = ['app.localhost:8080', '１２７.0.0.1', '10.1'];
  for (const host of [...hosts, ...more]) expect(namesPrivateHost(`http://${host}/`)).toBe(true);
  for (const host of ['hooks.example', 'localhost.example', '11.0.0.1']) {
    expect(namesPrivateHost(`https://${host}/`)).toBe(false);
  }
});
