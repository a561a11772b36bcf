// What a tag becomes, whether it is Liquid's, Hugo's or a component of MDX.
import { httpUrl } from '#core/properties';
import { escapeHtml } from '#core/rendering';
import { block, codeBlock, dedent, embed, isPicture, linkTo, picture, player, quotation } from './blocks.js';
import type { Conversion } from './conversion.js';
import { argumentAt, type Arguments } from './tags.js';

export interface Call extends Arguments {
  name: string;
  /** What it encloses, converted. */
  inner?: string;
  /** The site's own template for it, which is only searched for an address. */
  template?: string;
}

const HIDING = /^(comment|hide|hidden|private|secret|draft|todo|ignore|(hugo-)?encrypt(or)?|protected)$/i;
const CALLOUT =
  /^(note|notice|tip|info|warning|caution|danger|important|alert|callout|admonition|aside|hint)$/i;
const ADDRESS_IN_TEMPLATE =
  /<(iframe|img)\s[^<>]{0,500}?\bsrc=(["'])((?:\{\{[^{}]{0,100}\}\}|(?!\2)[^{<>]){1,500})\2/;
const PARAMETER = /\{\{-? ?(?:index \.Params |\.Get |include\.)"?([\w-]+)"? ?-?\}\}/g;

/** The embeds that Hugo has built in, and that the others' plug-ins copy. Undefined for any other call. */
export function serviceEmbed(call: Call, conversion: Conversion): string | undefined {
  const id = argumentAt(call, 'id', 'videoid', 'url', 'src', 0);
  if (!id) return undefined;
  const start = argumentAt(call, 'start');
  const [first, second] = call.positional;
  const user = argumentAt(call, 'user') ?? (second && /^\d+$/.test(second) ? first : undefined);
  const service = call.name.toLowerCase().replace(/^.*\/|^lite-?|[_-]?(simple|embed|player)?(\.html)?$/g, '');
  const tweet = `https://twitter.com/${user ?? 'i'}/status/${argumentAt(call, 'id', user ? 1 : 0)}`;
  const addresses = new Map([
    ['youtube', `https://www.youtube.com/watch?v=${id}${start ? `&t=${start}` : ''}`],
    ['vimeo', `https://vimeo.com/${id}`],
    ['instagram', `https://www.instagram.com/p/${id}/`],
    ['gist', `https://gist.github.com/${second && /^[0-9a-f]+$/.test(second) ? `${id}/${second}` : id}`],
    ['tweet', tweet],
    ['twitter', tweet],
    ['x', tweet],
  ]);
  const address = addresses.get(service);
  return address && embed(httpUrl(id) ?? address, conversion);
}

/** The picture among a call's arguments, with its caption. */
export function pictureOf(call: Call, conversion: Conversion, address?: string): string | undefined {
  const { positional, named, inner } = call;
  const isForPictures = /ima?ge?|figure|picture|photo/i.test(call.name);
  const stated = argumentAt(call, 'src', 'image', 'image_path', 'path', 'file', 'url');
  const src =
    address ??
    (isForPictures ? stated : undefined) ??
    [stated ?? '', ...positional, ...named.values()].find(isPicture);
  if (!src) return undefined;
  const after = positional.includes(src) ? positional.slice(positional.indexOf(src) + 1) : [];
  const words = after.filter((word) => !/^(\d+(px|%)?|--\w+)$/.test(word));
  const credit = argumentAt(call, 'attr', 'credit');
  const creditLink = argumentAt(call, 'attrlink');
  const captions = [
    argumentAt(call, 'title'),
    argumentAt(call, 'caption', 'description'),
    inner?.trim(),
    credit && creditLink ? linkTo(creditLink, credit, conversion) : credit,
  ];
  const alt =
    argumentAt(call, 'alt') ?? (words.some((word) => word.includes(' ')) ? words[0] : words.join(' '));
  return picture(
    { src, alt, caption: captions.filter(Boolean).join(' '), link: argumentAt(call, 'link', 'href') },
    conversion,
  );
}

export function details(summary: string, inner: string): string {
  return block(`<details>\n<summary>${escapeHtml(summary)}</summary>\n\n${dedent(inner)}\n\n</details>`);
}

/** A tag of the site's own, or of its theme. Its text, its picture or what it embedded stays, and it is reported. */
export function ownTag(call: Call, label: string, conversion: Conversion): string {
  const { name, inner, template = '' } = call;
  const printsInner =
    !template ||
    /\.Inner/.test(
      template.replace(
        /\{\{-? ?(if \.Inner ?-?\}\}\s*\{\{-? ?end|\$_\w* := \.Inner|\/\*[^*]{0,500}\*\/)/g,
        '',
      ),
    );
  if (inner !== undefined && (HIDING.test(name) || !printsInner)) {
    conversion.leftOver(`${label} may have hidden its text, which was left out.`);
    return '';
  }
  conversion.leftOver(label);
  const [, element, , pattern = ''] = ADDRESS_IN_TEMPLATE.exec(template) ?? [];
  const filled = pattern.replace(
    PARAMETER,
    (whole, key: string) => argumentAt(call, /^\d+$/.test(key) ? Number(key) : key) ?? whole,
  );
  const address = filled === pattern || filled.includes('{{') ? undefined : filled;
  const text = inner?.includes('\n') ? dedent(inner) : inner;
  const shown = element === 'iframe' && address ? embed(address, conversion) : serviceEmbed(call, conversion);
  if (shown) return shown + (text ?? '');
  return (
    pictureOf(call, conversion, address) ??
    (text?.trim() ? withText(call, text, conversion) : withoutText(call, conversion))
  );
}

function withText(call: Call, text: string, conversion: Conversion): string {
  const name = call.name.toLowerCase();
  const title = argumentAt(call, 'title', 'summary');
  if (/^(block)?quote$/.test(name)) return quotation(text, conversion);
  if (/^(code|codeblock|mermaid|terminal)$/.test(name)) {
    return codeBlock(text, argumentAt(call, 'lang', 'language', 0), conversion);
  }
  if (CALLOUT.test(name)) {
    const kind = [argumentAt(call, 'type', 0) ?? '', name].find((word) =>
      /^(tip|info|warning|caution|danger|important)$/.test(word),
    );
    return quotation(text, conversion, kind ?? 'note', title);
  }
  const url = httpUrl(argumentAt(call, 'href', 'url', 'link', 0));
  if (url && !text.includes('\n')) return linkTo(url, text, conversion);
  return call.inner?.includes('\n') ? block(title ? `${title}\n\n${text}` : text) : text;
}

function withoutText(call: Call, conversion: Conversion): string {
  const values = [...call.positional, ...call.named.values()];
  const video = values.find((value) => /\.(mp4|webm|mov|m4v)$/i.test(value));
  const audio = values.find((value) => /\.(mp3|m4a|ogg|wav)$/i.test(value));
  if (video) return player('video', video);
  if (audio) return player('audio', audio);
  const url = values.find((value) => httpUrl(value));
  const text = argumentAt(call, 'text', 'content', 'quote', 'title', 'caption');
  if (!url) return text ?? '';
  return text ? linkTo(url, text, conversion) : embed(url, conversion);
}
