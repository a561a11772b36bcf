import { hasClass, isBlank, textIn, type Element, type Node, type Video } from './tree.js';

const YOUTUBE_HOST = /^((www\.|m\.)?youtube(-nocookie)?\.com|youtu\.be)$/;
const YOUTUBE_PATH = /^(?:\/(?:embed|shorts|live|v))?\/(?!videoseries)([\w-]{11})\/?$/;
const VIMEO_HOST = /^(www\.|player\.)?vimeo\.com$/;
const VIMEO_PATH = /^(?:\/video|\/channels\/[\w-]+)?\/(\d+)(?:\/([0-9a-f]+))?\/?$/;
/** PeerTube runs on any host. Its ids are UUIDs, or 22 characters in short addresses. */
const PEERTUBE_PATH =
  /^\/(?:w|videos\/watch|videos\/embed)\/([0-9a-f]{8}-[0-9a-f-]{27}|[1-9A-HJ-NP-Za-km-z]{22})$/;

/** Marks the children of an element that are videos: former frames, and addresses alone on a line. */
export function markVideos(parent: Element): void {
  const holdsLines = ['p', 'div', 'figure'].includes(parent.tag);
  parent.children = parent.children.map((node, i, siblings) => {
    if (typeof node === 'object' && hasClass(node, 'embed')) {
      delete node.attributes.class;
      return asVideo(node.attributes.href ?? '', textIn(node)) ?? node;
    }
    const address = holdsLines && bareAddress(node);
    const isAlone = address && isLineEdge(siblings, i, -1) && isLineEdge(siblings, i, 1);
    return (isAlone && asVideo(address, address)) || node;
  });
}

function bareAddress(node: Node): string | undefined {
  if (typeof node === 'object' && node.tag !== 'a') return undefined;
  const text = textIn(node).trim();
  const leadsElsewhere = typeof node === 'object' && URL.parse(text)?.href !== node.attributes.href;
  return /^https?:\/\/\S+$/.test(text) && !leadsElsewhere ? text : undefined;
}

/** Whether the line ends beside the node at `index`, looking back (-1) or ahead (1). */
function isLineEdge(siblings: Node[], index: number, direction: -1 | 1): boolean {
  const neighbour = siblings[index + direction];
  if (neighbour === undefined) return true;
  if (typeof neighbour === 'object') return /^(br|p|div|figure|figcaption|h\d|ul|ol)$/.test(neighbour.tag);
  const space =
    direction === 1 ? neighbour.length - neighbour.trimStart().length : neighbour.trimEnd().length;
  const gap = direction === 1 ? neighbour.slice(0, space) : neighbour.slice(space);
  return gap.includes('\n') || (isBlank(neighbour) && isLineEdge(siblings, index + direction, direction));
}

function asVideo(address: string, text: string): Element | undefined {
  const url = URL.parse(address.replace(/^\/\//, 'https://'));
  const video = url && /^https?:$/.test(url.protocol) && (onYouTube(url) ?? onVimeo(url) ?? onPeerTube(url));
  if (!video) return undefined;
  const label = /^(https?:)?\/\//.test(text) ? video.pageUrl : text;
  return { tag: 'a', attributes: { href: video.pageUrl }, children: [label], video };
}

function onYouTube({ hostname, pathname, searchParams }: URL): Video | undefined {
  if (!YOUTUBE_HOST.test(hostname)) return undefined;
  const path = pathname === '/watch' ? `/${searchParams.get('v')}` : pathname;
  const id = YOUTUBE_PATH.exec(path)?.[1];
  const start = secondsOf(searchParams.get('t') ?? searchParams.get('start'));
  if (!id) return undefined;
  return {
    service: 'YouTube',
    pageUrl: `https://www.youtube.com/watch?v=${id}${start ? `&t=${start}` : ''}`,
    playerUrl: `https://www.youtube-nocookie.com/embed/${id}?autoplay=1${start ? `&start=${start}` : ''}`,
  };
}

function onVimeo({ hostname, pathname, searchParams, hash }: URL): Video | undefined {
  const [, id, keyInPath] = (VIMEO_HOST.test(hostname) && VIMEO_PATH.exec(pathname)) || [];
  if (!id) return undefined;
  // An unlisted video plays only with its key.
  const key = keyInPath ?? /^[0-9a-f]+$/.exec(searchParams.get('h') ?? '')?.[0];
  const start = /^#t=[\dhms]+$/.test(hash) ? hash : '';
  return {
    service: 'Vimeo',
    pageUrl: `https://vimeo.com/${id}${key ? `/${key}` : ''}${start}`,
    playerUrl: `https://player.vimeo.com/video/${id}?autoplay=1&dnt=1${key ? `&h=${key}` : ''}${start}`,
  };
}

function onPeerTube({ origin, host, pathname }: URL): Video | undefined {
  const id = PEERTUBE_PATH.exec(pathname)?.[1];
  if (!id) return undefined;
  return {
    service: host,
    pageUrl: `${origin}/w/${id}`,
    playerUrl: `${origin}/videos/embed/${id}?autoplay=1`,
  };
}

/** Of a time such as `90` or `1m30s`. */
function secondsOf(time: string | null): number {
  const [, hours = 0, minutes = 0, seconds = 0] =
    /^(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s?)?$/.exec(time ?? '') ?? [];
  return Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds);
}
