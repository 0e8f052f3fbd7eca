/** Access log lines of a usual length, for 2,000 hosts, at 50 requests a second. */
export const HOST_COUNT = 2_000;

const START = Date.UTC(2026, 2, 4);
const AGENT =
  'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36';
const ADDRESS = '192.0.2.17';

export const hostOf = (index) => `site-${(index * 7_919) % HOST_COUNT}.example`;
const timeOf = (index) => new Date(START + index * 20);
const sizeOf = (index) => index % 90_000;

function combined(index) {
  const [, day, month, year, clock] = timeOf(index).toUTCString().split(' ');
  const request = `"GET /products/${index} HTTP/1.1" 200 ${sizeOf(index)}`;
  return `${ADDRESS} - - [${day}/${month}/${year}:${clock} +0000] ${request} "https://search.example/" "${AGENT}"`;
}

const caddy = (index) => ({
  level: 'info',
  ts: timeOf(index) / 1000,
  logger: 'http.log.access.log0',
  msg: 'handled request',
  request: {
    remote_ip: ADDRESS,
    remote_port: '41342',
    client_ip: ADDRESS,
    proto: 'HTTP/2.0',
    method: 'GET',
    host: hostOf(index),
    uri: `/products/${index}`,
    headers: { 'User-Agent': [AGENT], Accept: ['*/*'], 'Accept-Encoding': ['gzip, deflate, br'] },
    tls: {
      resumed: false,
      version: 772,
      cipher_suite: 4865,
      proto: 'h2',
      server_name: hostOf(index),
    },
  },
  bytes_read: 0,
  user_id: '',
  duration: 0.000929675,
  size: sizeOf(index),
  status: 200,
  resp_headers: { Server: ['Caddy'], 'Content-Type': ['text/html; charset=utf-8'] },
});

const traefik = (index) => ({
  ClientAddr: `${ADDRESS}:41342`,
  ClientHost: ADDRESS,
  ClientPort: '41342',
  ClientUsername: '-',
  DownstreamContentSize: sizeOf(index),
  DownstreamStatus: 200,
  Duration: 929_675,
  OriginContentSize: sizeOf(index),
  OriginDuration: 900_000,
  OriginStatus: 200,
  Overhead: 29_675,
  RequestAddr: hostOf(index),
  RequestContentSize: 0,
  RequestCount: index,
  RequestHost: hostOf(index),
  RequestMethod: 'GET',
  RequestPath: `/products/${index}`,
  RequestPort: '-',
  RequestProtocol: 'HTTP/2.0',
  RequestScheme: 'https',
  RetryAttempts: 0,
  RouterName: 'web@docker',
  ServiceAddr: '192.0.2.80:80',
  ServiceName: 'web@docker',
  StartLocal: timeOf(index),
  StartUTC: timeOf(index),
  entryPointName: 'websecure',
  level: 'info',
  msg: '',
  time: timeOf(index),
});

export const LOG_FORMATS = {
  Apache: { lineOf: (index) => `${hostOf(index)}:443 ${combined(index)}`, flags: [] },
  nginx: {
    lineOf: (index) => `${hostOf(index)} ${combined(index)} 0.042`,
    flags: [
      '--log-format',
      '$host $remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent "$http_referer" "$http_user_agent" $request_time',
    ],
  },
  Caddy: { lineOf: (index) => JSON.stringify(caddy(index)), flags: [] },
  Traefik: { lineOf: (index) => JSON.stringify(traefik(index)), flags: [] },
};
