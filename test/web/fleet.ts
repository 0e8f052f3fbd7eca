export const MARKUP = '<img src=x onerror=alert(1)>';

/** web-01 is at 90%, and a budget of 15 takes it to 40%. */
export const SHEET = `site,server,capacity,load,cost
shop.example,web-01,100,40,50
news.example,web-01,100,30,10
${MARKUP},web-01,100,20,5
blog.example,web-02,100,10,50
wiki.example,web-03,100,15,50
`;

export const csv = (text) => ({
  name: 'upload.csv',
  mimeType: 'text/csv',
  buffer: Buffer.from(text),
});

/** The console's address for a fleet's or a plan's path in the API. */
export const pageOf = (path) => path.replace('/v1', '');
