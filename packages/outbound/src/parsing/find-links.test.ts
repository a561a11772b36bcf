import { expect, it } from 'vitest';
import { toFetchedPage } from '../fetched-page.js';
import { findLinks } from './find-links.js';
import { parsePage } from './parse-page.js';

const SITE = 'https://example.com';

async function linksOf(html, headers = {}) {
  const response = {
    url: `${SITE}/a/page`,
    status: 200,
    headers: new Headers(headers),
    body: Buffer.from(html),
  };
  return findLinks(parsePage(toFetchedPage(response))).map(
    ({ source, rel, url }) => `${source} ${rel} ${url.replace(SITE, '')}`,
  );
}

it('lists headers first, then the document in order, one rel at a time', async () => {
  const html = '<a rel="Me\n webmention" href="/1"></a><link rel=micropub href="2?a=1&amp;b">';
  expect(await linksOf(html, { link: '<h,1>; title="a, <b>"; rel="x Y", </h2>; rel=z' })).toEqual([
    'header x /a/h,1',
    'header y /a/h,1',
    'header z /h2',
    'a me /1',
    'a webmention /1',
    'link micropub /a/2?a=1&b',
  ]);
});

it('applies the first base to the HTML only, and takes an empty href for the page', async () => {
  const html = '<link rel=x href=1><base target=_top><base href="/b/"><base href="/c/"><link rel=y href="">';
  expect(await linksOf(html, { link: '<1>; rel=x' })).toEqual([
    'header x /a/1',
    'link x /b/1',
    'link y /a/page',
  ]);
});

it('keeps the good links among junk', async () => {
  const link = 'junk, <broken, </1> ?, </2>, </3>; rel=x; anchor="/other", </4>; rel=x, <http://[>; rel=x';
  const html = `<base href="http://["><!-- <link rel=x href=/5> --><link rel=x><link rel=x href="http://[">
    <script>"<link rel=x href=/6>"</script><template><link rel=x href=/7></template><link rel=x href=/8>`;
  expect(await linksOf(html, { link })).toEqual(['header x /4', 'link x /8']);
});

it('reads no tags in what is not HTML', async () => {
  expect(await linksOf('<link rel=x href=/1>', { 'content-type': 'text/plain' })).toEqual([]);
});

it('reads a long page whole, and an endlessly nested one up to the nesting', async () => {
  const around = (middle) => `<link rel=x href=/1>${middle.repeat(20_000)}<a rel=x href=/2>`;
  expect(await linksOf(around('<p><b>text</b>'))).toEqual(['link x /1', 'a x /2']);
  expect(await linksOf(around('<div>'))).toEqual(['link x /1']);
});
