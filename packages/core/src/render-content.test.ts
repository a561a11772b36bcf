import { expect, test } from 'vitest';
import { renderContent } from './render-content.js';

const render = (content, format = 'markdown') =>
  renderContent({ content, format }, 'https://example.com/note/a').trim();

test.each([
  [
    'See https://example.org/ and README.md',
    '<p>See <a href="https://example.org/">https://example.org/</a> and README.md</p>',
  ],
  ['![A](/a.png)', '<figure><img src="https://example.com/a.png" alt="A"></figure>'],
  ['<span class="h-card">x</span>', '<p><span>x</span></p>'],
])('renders %s', (content, html) => {
  expect(render(content)).toBe(html);
});

test('aligns table cells without inline styles', () => {
  expect(render('| a |\n|--:|\n| 1 |')).toContain('<td class="align-right">1</td>');
});

test('keeps prose that looks like a tag', () => {
  expect(render('A List<String> of names')).toBe('<p>A List&lt;String&gt; of names</p>');
});

test('turns a frame into a link', () => {
  expect(render('<iframe src="https://video.example/1"></iframe>', 'html')).toBe(
    '<a href="https://video.example/1">https://video.example/1</a>',
  );
});

test('shows HTML that nests absurdly as text', () => {
  expect(render('<b>'.repeat(300), 'html')).toBe(`<pre>${'&lt;b&gt;'.repeat(300)}</pre>`);
});
