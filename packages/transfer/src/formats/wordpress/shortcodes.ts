import { httpUrl } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import type { Remark } from '../../import/report.js';
import { figure, link, picture, player } from '../html.js';
import { asText } from './fields.js';
import type { Attachment, Library } from './library.js';

export interface PostContext {
  postId?: string;
  library: Library;
  /** As JSON. */
  footnotes?: string;
  remarks: Remark[];
}

interface Shortcode {
  name: string;
  /** The attributes that have names. */
  named: Partial<Record<string, string>>;
  /** The values of all attributes. */
  values: string[];
  inner: string;
}

const CODE_NAMES =
  'code|sourcecode|source|bash|shell|c|cpp|csharp|css|html|java|javascript|js|perl|php|python|ruby|sql|xml';
const CODE = new RegExp(
  `(?<!\\[)\\[(${CODE_NAMES})(\\s[^\\[\\]]*)?\\]((?:(?!\\[\\1[\\s\\]])[^])*?)\\[/\\1\\]`,
  'g',
);
/** The shortcodes that need their inner text in order to be converted. */
const PAIR =
  /(?<!\[)\[(caption|wp_caption|embed|audio|video|youtube|vimeo|soundcloud|gist|tweet)([\s=][^[\]]*)?\]((?:(?!\[\1\b)[^])*?)\[\/\1\]/g;
/** Any tag of a shortcode, or a tag of HTML, in whose attributes brackets are only brackets. */
const TAG = /<[a-z][^<>]*>|(\[?)\[(\/?)([a-z][\w-]*)([\s=/][^[\]]*)?\](\]?)/gi;
const ATTRIBUTE = /(?:([\w-]+)\s*=\s*)?(?:"([^"]*)"|'([^']*)'|(\S+))/g;
const PICTURE = /\.(jpe?g|png|gif|webp|avif|svg)(\?|$)/i;
const VIDEO = /\.(mp4|m4v|mov|webm|ogv)(\?|$)/i;

/** What comes before an id in the address of each service that has a shortcode. */
const SERVICES = new Map([
  ['youtube', 'https://www.youtube.com/watch?v='],
  ['vimeo', 'https://vimeo.com/'],
  ['dailymotion', 'https://www.dailymotion.com/video/'],
  ['wpvideo', 'https://videopress.com/v/'],
  ['videopress', 'https://videopress.com/v/'],
  ['gist', 'https://gist.github.com/'],
  ['tweet', 'https://twitter.com/i/web/status/'],
  ['ted', 'https://www.ted.com/talks/view/id/'],
]);
/** These give a whole address. */
const EMBEDS = [
  'embed',
  'soundcloud',
  'instagram',
  'flickr',
  'spotify',
  'googlemaps',
  'googlevideo',
  'facebook',
  'iframe',
];

/** Turns `[code]` and its kin into blocks of code. Nothing inside them is a shortcode or a tag. */
export function withCodeBlocks(content: string): string {
  const codeOrShortcode = new RegExp(`${CODE.source}|<(pre|code)\\b[^]*?(?:</\\4>|$)`, 'g');
  return content.replace(codeOrShortcode, (whole, name?: string, attributes = '', code: string = '') => {
    if (!name) return whole;
    const { named } = parse(name, String(attributes));
    const language = named.language ?? named.lang ?? (/code|source/.test(name) ? undefined : name);
    // The visual editor has escaped the code already, and the other has not.
    const isEscaped = !code.includes('<') && /&(lt|gt|amp|quot);/.test(code);
    const html = (isEscaped ? code : escapeHtml(code)).replace(/^\r?\n/, '').trimEnd();
    return `<pre><code${language ? ` class="language-${escapeHtml(language)}"` : ''}>${html}</code></pre>`;
  });
}

/** Converts the shortcodes of WordPress and Jetpack. Of any other it keeps the inner text and the picture. */
export function withoutShortcodes(content: string, context: PostContext): string {
  const closed = new Set(Array.from(content.matchAll(/\[\/([\w-]+)\]/g), ([, name]) => name));
  const withoutPairs = content.replace(
    PAIR,
    (_, name: string, attributes: string | undefined, inner: string) => {
      const shortcode = parse(name, attributes, inner);
      return convert(shortcode, context) ?? leftover(shortcode, context);
    },
  );

  let result = '';
  let next = 0;
  for (const match of withoutPairs.matchAll(TAG)) {
    const [whole, before = '', closing, name, attributes, after = ''] = match;
    const end = match.index + whole.length;
    result += withoutPairs.slice(next, match.index);
    next = end;
    const shortcode = parse(name ?? '', attributes);
    const hasOwnLine =
      /^\n?$/.test(withoutPairs.charAt(match.index - 1)) && /^[\r\n]?$/.test(withoutPairs.charAt(end));
    if (!name || !(closed.has(name) || isShortcode(shortcode, hasOwnLine))) result += whole;
    // Doubled brackets show a shortcode instead of running it.
    else if (before && after) result += whole.slice(1, -1);
    else if (closing) result += before + after;
    else result += before + (convert(shortcode, context) ?? leftover(shortcode, context)) + after;
  }
  return result + withoutPairs.slice(next);
}

/** Tells a shortcode that has no end from words in brackets, such as "[sic]" or "[video below]". */
function isShortcode({ name, named, values }: Shortcode, hasOwnLine: boolean): boolean {
  if (Object.keys(named).length > 0) return true;
  if (name === 'gallery' || name === 'playlist') return values.length === 0;
  if (isBuiltIn(name)) return values.some((value) => /[\d/]|^[\w-]{8,}$/.test(value));
  return values.at(-1) === '/' || (hasOwnLine && /[_-]/.test(name));
}

function isBuiltIn(name: string): boolean {
  return name === 'audio' || name === 'video' || SERVICES.has(name) || EMBEDS.includes(name);
}

function parse(name: string, attributes = '', inner = ''): Shortcode {
  const named: Shortcode['named'] = {};
  const values: string[] = [];
  const text = attributes.replace(/^=/, '').replace(/[“”″]|&quot;/g, '"');
  for (const [, key, double, single, bare] of text.matchAll(ATTRIBUTE)) {
    const value = (double ?? single ?? bare ?? '').replace(/&(amp|#0?38);/g, '&');
    values.push(value);
    if (key) named[key.toLowerCase()] = value;
  }
  return { name, named, values, inner };
}

function convert(shortcode: Shortcode, context: PostContext): string | undefined {
  const { name, named, values, inner } = shortcode;
  if (name.endsWith('caption') && inner) return captioned(shortcode);
  if (name === 'gallery' || name === 'playlist') return gallery(shortcode, context);
  if (!isBuiltIn(name)) return undefined;
  const candidates = [named.src, ...values.filter((value) => value !== named.poster), asText(inner)];
  const url = candidates.find((value) => /^(https?:\/)?\/\S+$/.test(value ?? ''));
  if (name === 'audio' || name === 'video') {
    // The player of WordPress also takes the page of a video.
    const isPage = /^https?:\/\/([\w.]*\.)?(youtube\.com|youtu\.be|vimeo\.com)\//.test(url ?? '');
    if (!isPage) return url && figure(player(name, url.replace(/\|.*/, '')));
  }
  const id = named.id ?? (values[0] || asText(inner));
  const address = url ?? (SERVICES.has(name) && id ? `${SERVICES.get(name)}${id}` : undefined);
  return address && figure(link(address));
}

/** The caption follows the picture, or in older posts is an attribute. */
function captioned({ named, inner }: Shortcode): string {
  const [, image = inner, caption] =
    /^\s*((?:<a\s[^<>]*>\s*)?<img\s[^<>]*>(?:\s*<\/a>)?)([^]*)$/i.exec(inner) ?? [];
  return figure(image, named.caption ?? caption?.trim());
}

/** Without ids, a gallery or a playlist has the files that are attached to its post. */
function gallery({ name, named }: Shortcode, { postId, library, remarks }: PostContext): string {
  const listed = (ids = ''): Attachment[] =>
    (ids.match(/\d+/g) ?? []).flatMap((id) => {
      const attachment = library.attachments.get(id);
      if (!attachment) {
        remarks.push({ kind: 'picture', detail: `Attachment ${id} of its ${name} is not in the export.` });
      }
      return attachment ?? [];
    });
  const ids = named.ids ?? named.include;
  const excluded = (named.exclude?.match(/\d+/g) ?? []).map((id) => library.attachments.get(id));
  const belongs = (file: Attachment): boolean =>
    PICTURE.test(file.url) === (name === 'gallery') && !excluded.includes(file);
  const files = ids ? listed(ids) : library.attachedTo(named.id ?? postId).filter(belongs);
  if (!ids && files.length === 0) {
    remarks.push({ kind: 'picture', detail: `The files of its ${name} are not in the export.` });
  }
  const shown = ({ url, alt }: Attachment): string =>
    name === 'gallery' ? picture(url, alt) : player(VIDEO.test(url) ? 'video' : 'audio', url);
  return files.map((file) => figure(shown(file), file.caption)).join('\n');
}

/** What is kept of a shortcode that only its plugin could run. */
function leftover({ name, named, values, inner }: Shortcode, { library, remarks }: PostContext): string {
  remarks.push({ kind: 'template', detail: `[${name}]` });
  const attached = library.attachments.get(named.image ?? named.image_id ?? '')?.url;
  const image = attached ?? values.find((value) => /^(https?:\/)?\//.test(value) && PICTURE.test(value));
  if (image) return picture(image, named.alt) + inner;
  const url = httpUrl(named.url ?? named.href ?? named.link ?? named.src ?? values[0]);
  // Tabs and boxes that fold have their heading as an attribute.
  const title =
    /tab|toggle|accordion|spoiler|box/.test(name) && named.title
      ? `<strong>${escapeHtml(named.title)}</strong>\n`
      : '';
  return title + (url ? `${link(url)} ` : '') + inner;
}
