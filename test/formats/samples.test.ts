import { hostMatcher } from '../../src/formats/hosts.js';
import { readRangeAnswer } from '../../src/formats/prometheus.js';
import type { SampleOptions } from '../../src/formats/read-options.js';
import { readSamples } from '../../src/formats/samples/read.js';
import type { Series } from '../../src/formats/samples/samples.js';
import { fileOf, workbookOf } from './support.js';

const AT = '2026-03-04T13:30:00.000Z';

const flatten = (byHost: Map<string, Series>) =>
  [...byHost].flatMap(([site, series]) =>
    [...series].map(([at, load]) => ({ site, at: new Date(at).toISOString(), load })),
  );

async function samplesIn(content: string | Buffer, options?: SampleOptions) {
  return flatten((await readSamples(fileOf(content).bytes, options)).byHost);
}

async function timesIn(times: string[], options?: SampleOptions) {
  const csv = ['site,at,load', ...times.map((time) => `a,"${time}",1`)].join('\n');
  return (await samplesIn(csv, options)).map(({ at }) => at);
}

describe('samples', () => {
  const samples = [
    { site: 'a', at: AT, load: 1.5 },
    { site: 'b', at: AT, load: 0 },
  ];

  test.each([
    ['JSON', JSON.stringify({ samples }, null, 2)],
    ['a bare list', JSON.stringify(samples)],
    ['JSON Lines', samples.map((sample) => JSON.stringify(sample)).join('\r\n\r\n')],
    ['CSV', `Load;Timestamp;Site\n1,5;${AT};a\n0;${AT};b\n;${AT};c\n`],
    [
      'CSV with the date and the time apart',
      'site,date,time,load\na,2026-03-04,13:30,1.5\nb,2026-03-04,13:30,0',
    ],
    ['CSV with a column per time', 'vm,1772631000,1772631300\na,1.5,\nb,0,\n'],
    ['the same with nothing above the sites', ',1772631000,1772631300\na,1.5,\nb,0,\n'],
    [
      'CSV with a column per site',
      'Date,today\n"Time","a","b"\n2026-03-04 13:30:00,1.5,0\n2026-03-04 13:35:00,,\n',
    ],
  ])('read from %s', async (_, content) => {
    expect(await samplesIn(content, { timeZone: 'UTC' })).toEqual(samples);
  });

  test('read from a workbook, whose times have no zone', async () => {
    const rows = samples.map(({ site, at, load }) => [site, new Date(at), load]);
    const workbook = await workbookOf({ Loads: [['site', 'at', 'load'], ...rows] });
    expect(await samplesIn(workbook, { timeZone: 'UTC' })).toEqual(samples);
    await expect(samplesIn(workbook)).rejects.toThrow('--time-zone');
  });

  test.each([
    [`site,at,load\na,${AT},NaN`, 'row 2, column load: "NaN" is not a number'],
    [`site,at,load\na,${AT},1\na,${AT},2`, 'row 3, column load: is 2, but the same site has 1'],
    [`site,at,load\n,${AT},1`, 'row 2, column site: is empty'],
    [`{"samples":[{"site":"a","at":"${AT}","load":-1}]}`, 'samples[0].load: must not be negative'],
    ['{"samples":[{"site":"a","load":1}]}', 'samples[0].at: needs a time'],
    [`{"site":"a","at":"${AT}","load":1}\n{"site":`, 'line 2: is not valid JSON'],
    [',1772631000,1772631300\n,1,2', 'row 2, column 1: is empty'],
    ['time,a,b\nsoon,1,2', /^row 2, column time: "soon" is not a time[^\n]*$/],
    [`at,load\n${AT},1`, 'needs the columns site, at and load'],
    [`site,at,loada,${AT},1`, '--data-binary'],
    ['{\n"samples": [] ]', 'line 2, column 15: not valid JSON'],
    ['{"samples": [{"at": 1772631000, "load": NaN}]}', 'line 1, column 41: not valid JSON'],
    ['{}', 'samples: must be a list'],
  ])('refuse %s', async (content, message) => {
    await expect(samplesIn(content)).rejects.toThrow(message);
  });
});

describe('times', () => {
  test.each([
    '2026-03-04T13:30:00Z',
    '2026-03-04 19:00:00.000+05:30',
    '2026-03-04T08:30-0500',
    '2026-03-04 13:30:00+00',
    '2026/03/04 13:30 UTC',
    '20260304T133000Z',
    '04.03.2026 14:30',
    '4 March 2026 14:30',
    'Mar 4, 2026, 2:30 PM',
    'Wed, 04 Mar 2026 13:30:00 GMT',
    '04/Mar/2026:14:30:00 +0100',
    '1772631000',
    '1772631000000',
    '46085.604166667',
  ])('read %s', async (time) => {
    expect(await timesIn([time], { timeZone: 'Europe/Berlin' })).toEqual([AT]);
  });

  test('take the order of day and month from the option or from another row', async () => {
    await expect(timesIn(['03/04/2026 13:30Z'])).rejects.toThrow(/03\/04\/2026.*--date-order/);
    expect(await timesIn(['03/04/2026 13:30Z'], { dateOrder: 'mdy' })).toEqual([AT]);
    expect((await timesIn(['04/03/2026 13:30Z', '25/03/2026 13:30Z']))[0]).toBe(AT);
    await expect(timesIn(['25/03/2026', '03/25/2026'])).rejects.toThrow('--date-order');
  });

  test.each([
    ['2026-03-04 13:30', undefined, 'has no time zone. Name one with --time-zone'],
    ['2026-03-29 02:30', 'Europe/Berlin', 'does not exist'],
    ['2026-10-25 02:30', 'Europe/Berlin', 'happens twice'],
    ['2026-03-04 13:30', 'Berlin', 'is not a zone'],
    ['2026-02-30T00:00:00Z', undefined, 'not in the calendar'],
    ['2026-03-04 13:30 CST', 'UTC', 'is not a time'],
    ['17', undefined, 'is not a time'],
    ['1970-01-01T00:00:00Z', undefined, 'not from 1990 to 2099'],
  ])('refuse %s in %s', async (time, timeZone, message) => {
    await expect(timesIn([time], { timeZone })).rejects.toThrow(message);
  });
});

describe('host names', () => {
  const siteOf = hostMatcher([
    { name: 'Shop.example', aliases: ['www.shop.example', 'blog.example', 'both.example'] },
    { name: 'blog.example', aliases: ['both.example'] },
    { name: 'bücher.example' },
    { name: 'xn--caf-dma.example', aliases: ['[2001:db8::1]'] },
  ]);

  test.each([
    ['SHOP.EXAMPLE.:8443', 'Shop.example'],
    ['WWW.shop.example:80', 'Shop.example'],
    ['BLOG.example', 'blog.example'],
    ['XN--BCHER-KVA.example', 'bücher.example'],
    ['BU\u0308CHER.example.', 'bücher.example'],
    ['café.example:443', 'xn--caf-dma.example'],
    ['[2001:DB8::1]:443', 'xn--caf-dma.example'],
    ['both.example', undefined],
    ['other.example', undefined],
  ])('%s is %s', (host, site) => {
    expect(siteOf(host)?.name).toBe(site);
  });
});

describe("Prometheus's answer", () => {
  const seconds = Date.parse(AT) / 1000;
  const answerOf = (result: object[]) =>
    JSON.stringify({
      status: 'success',
      warnings: ['partial'],
      data: { resultType: 'matrix', result },
    });

  test("sums a site's series, and leaves out what is not a number", () => {
    const values = ['1.5', 'NaN', '+Inf', '-1'].map((value, step) => [seconds + step, value]);
    const series = ['200', '404'].map((code) => ({ metric: { host: 'a', code }, values }));
    const { byHost, skippedValues, warnings } = readRangeAnswer(answerOf(series), 'host');
    expect(flatten(byHost)).toEqual([{ site: 'a', at: AT, load: 3 }]);
    expect({ skippedValues, warnings }).toEqual({ skippedValues: 6, warnings: ['partial'] });
  });

  test.each([
    [answerOf([{ metric: { vhost: 'a' }, values: [] }]), /label "host". The first has: "vhost"/],
    ['{"status":"error","error":"parse error"}', /refused the query: parse error/],
    ['{"hello":1}', /not that of Prometheus/],
  ])('is refused with the cause', (answer, message) => {
    expect(() => readRangeAnswer(answer, 'host')).toThrow(message);
  });
});
