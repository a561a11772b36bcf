import { median, newFolder, report, starpunk, start } from './server.js';

const [SMALL, LARGE] = [100_000, 1_000_000];
const fill = (piece) => (size) => piece.repeat(size / Buffer.byteLength(piece));
const around = (open, close) => (size) =>
  `${open.repeat(size / (open + close).length)}a${close.repeat(size / (open + close).length)}`;
const html = (make) => (size) => ({ html: make(size) });

const SHAPES = {
  prose: fill('Some *plain* words.\n\n'),
  'one word': fill('a'),
  spaces: (size) => `a${' '.repeat(size)}b`,
  Chinese: fill('東京都'),
  links: fill('[a](/b) '),
  'bare addresses': fill('http://'),
  'nested quotes': fill('>'),
  'nested lists': fill('- '),
  'nested brackets': around('[', '](/b)'),
  'nested emphasis': around('*a **b ', '** c*'),
  'open brackets': fill('![a]('),
  backticks: fill('`a``'),
  'open tags': fill('<a '),
  'open comments': fill('a <!--'),
  'table rows': (size) => `|a|b|\n|-|-|\n${fill('|1|2|\n')(size)}`,
  'code blocks': fill('```js\nlet a = `${b}`;\n```\n'),
  'HTML paragraphs': html(fill('<p>Some words</p>')),
  'nested HTML': html(around('<div>', '</div>')),
  'misnested HTML': html(fill('<b><p><i></b></p></i>')),
  'HTML attributes': html((size) => `<p ${Array.from({ length: size / 8 }, (_, i) => `a${i}`).join(' ')}>a`),
};

/** Publishes and reads a note of each awkward shape, at two sizes. */
export async function growth() {
  const folder = newFolder();
  const token = await starpunk(folder, ['token', 'create']);
  const headers = { Authorization: `Bearer ${token}`, 'Content-Type': 'application/json' };
  const site = await start(folder);
  async function time(content) {
    const post = (properties) =>
      fetch(`${site.url}micropub`, { method: 'POST', headers, body: JSON.stringify({ properties }) });
    const began = performance.now();
    // Unlisted, so that no page shows another's text.
    const response = await post({ content: [content], visibility: ['unlisted'] });
    if (!response.ok) throw new Error(await response.text());
    await (await fetch(response.headers.get('Location'))).arrayBuffer();
    return performance.now() - began;
  }
  for (const [name, make] of Object.entries(SHAPES)) {
    const timeAt = async (size) =>
      median([await time(make(size)), await time(make(size)), await time(make(size))]);
    const [small, large] = [await timeAt(SMALL), await timeAt(LARGE)];
    report(`1 MB of ${name}`, `${large.toFixed(0)} ms`, `${small.toFixed(0)} ms for 100 KB`, large / small, {
      atMost: 15,
    });
  }
  await site.stop();
}
