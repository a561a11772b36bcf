// Names what cannot be imported.
import { stat } from 'node:fs/promises';
import { invalid } from '#core/errors';
import { rootElementOf } from './file-format.js';
import { startOfFile } from './text-stream.js';

const UNPACK = 'Unpack it yourself, and import the folder.';
const READABLE =
  'An import reads Markdown, feeds, and the exports of WordPress, Blogger, Ghost, Substack, Micro.blog, Mastodon and Twitter.';

/** What something is, and what to do if there is more to say than `READABLE`. */
type Description = [what: string, advice?: string];

/** By the extension that a file's first bytes call for, or else by its media type. */
const BINARY_FILES: [RegExp, Description][] = [
  [/^pdf /, ['a PDF document']],
  [/^(7z|rar|bz2|xz|zst|lz4?|cab) /, ['an archive of the type {ext}', UNPACK]],
  [/^(zip|gz|tar|tar\.gz) /, ['an archive inside an archive', UNPACK]],
  [/^(cfb|rtf) /, ['a document of Word or another office program']],
  [/^sqlite /, ['an SQLite database', 'Make an export in the software that it belongs to, and import that.']],
  [/ image\//, ['a picture ({ext})', 'Add it to a post in the editor.']],
  [/ video\//, ['a video ({ext})', 'Add it to a post in the editor.']],
  [/ audio\//, ['a sound file ({ext})', 'Add it to a post in the editor.']],
  [/^(?!xml )/, ['a file of the type {ext}']],
];

/** By how the text starts. */
const TEXT_FILES: [RegExp, Description][] = [
  [/^$/, ['an empty file']],
  [/^window\.YTD\./, ['a part of a Twitter archive', 'Import the whole archive.']],
  [/^Grailbird\./, ['a part of a Twitter archive from before 2019']],
  [
    /^(<!--[^]*?-->\s*|<\?xml[^>]*>\s*)?<(!doctype html|html|head|body|p|div|h1|meta)\b/i,
    ['an HTML page', "Import the site's feed or an export of it."],
  ],
  [/^[{[]/, ['JSON, but no feed or export of a known kind']],
  [
    /^(-- .*(dump|SQL)|(CREATE|DROP) TABLE|INSERT INTO)/im,
    ['an SQL dump', 'Make an export in the software that it belongs to, and import that.'],
  ],
  [/^(AUTHOR|TITLE): .*\r?\n[A-Z ]+: /, ['an export of Movable Type or Typepad']],
  [/^[^<\n,;]{1,40}([,;\t])[^\n]*\n[^\n]*\1/, ["a table, but not Substack's posts.csv"]],
];

/** By a path within the folder. Some documents are zips, and have been unpacked by now. */
const FOLDERS: [RegExp, Description][] = [
  [/^word\/document\.xml$/, ['a Word document']],
  [/^xl\/workbook\.xml$/, ['an Excel workbook']],
  [/^ppt\/presentation\.xml$/, ['a PowerPoint presentation']],
  [/^META-INF\/container\.xml$/, ['an EPUB book']],
  [/^META-INF\/manifest\.xml$/, ['an OpenDocument file']],
  [
    /^posts\/(\d{4}-\d\d-\d\d|draft)_.*-[\da-f]{10,12}\.html$|^profile\/profile\.html$/,
    ['an archive of Medium'],
  ],
  [/(^|\/)(your_instagram_activity|content\/posts_1\.\w+)$/, ['an archive of Instagram']],
  [
    /(^|\/)(your_facebook_activity|your_activity_across_facebook|your_posts[\w]*\.(json|html))$/,
    ['an archive of Facebook'],
  ],
  [/^(posts\.zip|posts\/posts\.xml|(posts\/)?html\/\d+\.html|payload-\d+\.json)$/, ['an archive of Tumblr']],
  [/^data\/js\/tweet_index\.js$/, ['a Twitter archive from before 2019']],
  [/^data\/manifest\.js$/, ['a Twitter archive without its data/tweets.js']],
  [/^(Takeout\/)?archive_browser\.html$/, ['a Google Takeout without a Blogger blog']],
  [
    /^wp-config\.php$|^wp-content$/,
    ["a copy of WordPress's files, which holds no posts", 'Make an export under Tools, and import that.'],
  ],
];

export function unreadable([what, advice = READABLE]: Description): Error {
  return invalid(`This is ${what}. ${advice}`);
}

export async function describeFile(path: string): Promise<Description> {
  const start = await startOfFile(path).catch(() => undefined);
  const { fileTypeFromFile } = await import('file-type');
  // Text with a byte-order mark can start as a sound file does.
  const isText = start !== undefined && !/[^\P{Cc}\s]/u.test(start) && !/^(%PDF|\{\\rtf)/.test(start);
  const type = isText || (await stat(path)).size === 0 ? undefined : await fileTypeFromFile(path);
  const binary = type && BINARY_FILES.find(([sign]) => sign.test(`${type.ext} ${type.mime}`))?.[1];
  if (binary) return [binary[0].replace('{ext}', type.ext), binary[1]];
  if (!isText) return ['a file of an unknown kind'];
  const root = start.startsWith('<') && rootElementOf(start);
  const other: Description = root
    ? [`XML that starts with <${root}>, which is no feed`]
    : ['plain text', 'If it is a post in Markdown, give it a name that ends in .md.'];
  return TEXT_FILES.find(([sign]) => sign.test(start))?.[1] ?? other;
}

/** `paths` are those within the folder. Undefined if it is nothing that is known. */
export function describeFolder(paths: string[]): Description | undefined {
  return FOLDERS.find(([sign]) => paths.some((path) => sign.test(path)))?.[1];
}
