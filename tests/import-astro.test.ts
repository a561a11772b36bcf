import { expect, test } from 'vitest';
import { quarters } from './support/images.js';
import { importedFolder, post } from './support/imported-folder.js';

test('converts directives', async () => {
  const { notes } = await importedFolder({ 'a.md': post('', ':::tip\nMind\n:::\n\n::github{repo="a/b"}') });
  expect(notes.a.content).toBe('> [!tip]\n> Mind\n\n<https://github.com/a/b>');
});

test("reads Astro's collections, its keys and MDX", async () => {
  const { notes, html, slugsAt, lines, publicSlugs } = await importedFolder({
    'astro.config.mjs': "export default defineConfig({ site: 'https://old.example' });",
    'src/pages/writing/[...slug].astro': "const posts = await getCollection('blog');",
    'src/assets/cover.png': await quarters().png().toBuffer(),
    'src/content/blog/wheel.png': await quarters(10).png().toBuffer(),
    'src/content/blog/_idea.md': post('pubDate: 2022-01-01'),
    'src/content/blog/Old Mill.mdx': post(
      "pubDatetime: 'Jul 08 2022'\nheroImage: '@/assets/cover.png'",
      `import { Image } from 'astro:assets';
import wheel from './wheel.png';

{/* SECRET */}
<Image src={wheel} alt="Wheel" />

<Card title="More">
    Inner *words*
</Card>

\`\`\`js
import a from 'b';
\`\`\``,
    ),
  });
  expect(publicSlugs).toEqual(['old-mill']);
  expect(notes['old-mill']).toMatchObject({
    published: '2022-07-08T00:00:00Z',
    properties: { featured: [expect.stringContaining('/media/')] },
  });
  expect(html('old-mill')).toMatch(/\/media\/.*alt="Wheel".*Inner <em>words.*import a from/s);
  expect(notes['old-mill'].content).not.toMatch(/SECRET|astro:assets|Card/);
  expect(lines(/templates/)).toContain('<Card>');
  expect(await slugsAt('writing/old-mill/')).toEqual(['old-mill']);
});
