import fc from 'fast-check';
import { Parser } from 'htmlparser2';
import { parse } from 'parse5';
import { expect, test } from 'vitest';
import { renderContent } from '../render-content.js';
import { cleanSvg } from './svg.js';

// FUZZ=50 runs fifty times as long, from another seed.
const SCALE = Number(process.env.FUZZ ?? 1);
const RUNS = { seed: SCALE, numRuns: 500 * SCALE };
const EXTRAS = { topHeading: 2, image: () => ({}), code: () => undefined, idPrefix: 'own-' };

const name = fc.constantFrom(
  ...`a b p div table td pre code h1 img input iframe script style svg math mtext title textarea noscript template
    center form button foreignObject use set main span mi annotation track`.split(/\s+/),
);
const address = fc.constantFrom(
  'javascript:go()',
  ' Java\tScript:go()',
  'data:text/html,<script>go()</script>',
  'data:image/svg+xml,<svg onload="go()"><script>go()</script></svg>',
  'data:image/png;base64,AAAA',
  'https://youtu.be/abcdefghijk',
  '#"onfocus="go()',
  '#end',
);
const attribute = fc.oneof(
  fc
    .tuple(fc.constantFrom('href', 'src', 'xlink:href', 'data-player', 'title'), address)
    .map(([key, value]) => ` ${key}='${value}'`),
  fc.constantFrom(
    ' onload="go()"',
    ' style="color:red"',
    ' id="end"',
    ' name="end"',
    ' type="checkbox"',
    ' type="text"',
  ),
  fc
    .constantFrom('math', 'math display', 'h-card', 'embed', 'video-player', 'callout-a h-entry')
    .map((classes) => ` class="${classes}"`),
);
const piece = fc.oneof(
  fc
    .tuple(name, fc.array(attribute, { maxLength: 3 }))
    .map(([tag, attributes]) => `<${tag}${attributes.join('')}>`),
  name.map((tag) => `</${tag}>`),
  address.chain((url) =>
    fc.constantFrom(`[a](<${url}>)`, `![a](<${url}> "</figure><script>")`, `\n${url}\n`),
  ),
  fc.constantFrom(
    ...[
      '\n',
      '\n\n',
      '\n# ',
      '\n> [!NOTE] ',
      '\n- [x] ',
      '\n: ',
      '==',
      '$',
      '$$',
      '[^1]',
      '\n[^1]: ',
      '^[',
      ']',
      '"',
      '`',
      'end',
    ],
    ...[
      '\\href{javascript:go()}{x}',
      '\\text{</math><script>}',
      '\\style{color:red}{x}',
      '\\label{end}',
      '\\tag{<b>}',
    ],
    ...['<!--', '-->', '<![CDATA[', ']]>', '&lt;script&gt;'],
  ),
);
const text = fc.array(piece, { maxLength: 25, size: 'large' }).map((pieces) => pieces.join(''));

function elementsOf(node) {
  return (node.childNodes ?? [])
    .filter((child) => child.tagName)
    .flatMap((child) => [child, ...elementsOf(child)]);
}

function faultsOfDrawing(svg) {
  const faults = [];
  const onopentag = (tag, attributes) => {
    if (/^(script|set|animate|a|iframe)$/.test(tag)) faults.push(tag);
    for (const [key, value] of Object.entries(attributes)) {
      if (/^on/i.test(key) || (key.endsWith('href') && !/^(#|data:image\/png)/.test(value))) faults.push(key);
    }
  };
  new Parser({ onopentag }, { xmlMode: true }).end(svg);
  return faults;
}

function faultsOfAttribute(tag, { name: key, value }) {
  if (/^(on|style$|name$|xlink)/.test(key)) return [key];
  if (key === 'id') return value.startsWith('own-') ? [] : [`id ${value}`];
  if (key === 'class') return value.split(' ').filter((word) => /^(h|p|u|dt|e)-/.test(word));
  if (key === 'type' && tag === 'input') return value === 'checkbox' ? [] : [`input ${value}`];
  if (tag === 'img' && key === 'src' && value.startsWith('data:image/')) {
    return value.includes('svg')
      ? faultsOfDrawing(Buffer.from(value.split(',')[1], 'base64').toString())
      : [];
  }
  const isAddress = ['href', 'src', 'data-player'].includes(key);
  return isAddress && !/^https?:$/.test(URL.parse(value, 'https://example.com/')?.protocol ?? 'https:')
    ? [value]
    : [];
}

test(
  'no text can run, load a frame, take an id of the page or break out of its place',
  { timeout: 60_000 * SCALE },
  () => {
    const property = fc.property(text, fc.constantFrom('markdown', 'html'), (content, format) => {
      const html = renderContent({ content, format }, 'https://example.com/note/a', EXTRAS);
      const [, , body, main, ...rest] = elementsOf(
        parse(`<!DOCTYPE html><main>${html}</main><footer></footer>`),
      );
      expect(body.childNodes.map(({ nodeName }) => nodeName)).toEqual(['main', 'footer']);
      const faults = rest.flatMap(({ tagName, attrs }) => [
        ...(/^(script|style|svg|iframe|form|button|textarea|template|noscript|title)$/.test(tagName)
          ? [tagName]
          : []),
        ...attrs.flatMap((attr) => faultsOfAttribute(tagName, attr)),
      ]);
      expect(faults).toEqual([]);
      const ids = elementsOf(main).flatMap(({ attrs }) =>
        attrs.filter((attr) => attr.name === 'id').map(({ value }) => value),
      );
      expect(ids).toEqual([...new Set(ids)]);
    });
    fc.assert(property, RUNS);
  },
);

test('no drawing keeps anything that can run', { timeout: 60_000 * SCALE }, () => {
  const property = fc.property(text, (inner) => {
    expect(faultsOfDrawing(cleanSvg(`<svg>${inner}</svg>`) ?? '')).toEqual([]);
  });
  fc.assert(property, RUNS);
});
