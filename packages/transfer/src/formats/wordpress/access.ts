import type { NoteInput } from '#core/notes';
import type { XmlElement } from '../xml-elements.js';
import { customFieldsOf, typeOf } from './fields.js';

interface Access extends Required<Pick<NoteInput, 'status' | 'visibility'>> {
  /** Why it is a draft, though it may have been public. */
  doubt?: string;
}

/** The custom types that are usually there to be read. */
const CONTENT_TYPE =
  /(^|[_-])(portfolio|project|testimonial|product|recipe|event|podcast|episode|book|review|article|news|note|like|photo|gallery|video|talk|tutorial|movie|comic)s?$/;
/** The custom fields with which membership plugins close a post. */
const MEMBERS_FIELD =
  /^_?(members_access_role|rcp_(subscription_level|access_level|user_level)|is_paid|wpmem_block|jetpack_newsletter_access|groups-read|s2member_ccaps_req|ppw_password\w*|wp_protect_password\w*|wc_memberships_restrict\w*|patreon-level)$/;
const OPEN_TO_ALL = /^(|0|no|none|false|all|everybody|a:0:\{\})$/i;
/** Their shortcodes and blocks, which close a part of one. */
const MEMBERS_PART =
  /\[\/(private|hidden|hide\w*|restrict\w*|protect\w*|password\w*|passster|access|member[\w-]*|(is_)?(user_)?logged[_-]?in|s2If|mepr[\w-]*|pmpro\w*|wcm_restrict|wpmem\w*|swpm\w*|groups_\w+|paywall|premium\w*|subscriber\w*)\]|<!-- wp:(premium-content\/|jetpack\/paywall|pmpro\/|memberpress\/)|"blockVisibility":/i;

/** Who could read a post. */
export function accessTo(item: XmlElement): Access {
  const status = item.textOf('wp:status')?.toLowerCase() ?? 'draft';
  const visibility = status === 'private' || item.textOf('wp:post_password') ? 'private' : 'public';
  if (['draft', 'pending', 'trash'].includes(status)) return { status: 'draft', visibility };
  if (!['publish', 'future', 'private'].includes(status)) {
    return { status: 'draft', visibility, doubt: `Its status was "${status}".` };
  }
  const doubt = visibility === 'public' ? doubtAbout(item) : undefined;
  return { status: doubt ? 'draft' : 'published', visibility, doubt };
}

function doubtAbout(item: XmlElement): string | undefined {
  const [field] =
    customFieldsOf(item).find(([key, value]) => MEMBERS_FIELD.test(key) && !OPEN_TO_ALL.test(value)) ?? [];
  if (field) return `Its field ${field} may have kept it for members.`;
  const doubt = doubtAboutText(item.textOf('content:encoded') ?? '');
  if (doubt) return doubt;
  const type = typeOf(item);
  if (type === 'post' || type === 'page') return undefined;
  // An export does not say which custom types had pages.
  const hasOwnAddress = !/[?&]post_type=/.test(item.textOf('link') ?? '?post_type=');
  const wasRead = CONTENT_TYPE.test(type) || item.textOf('wp:comment_status') === 'open';
  return hasOwnAddress && wasRead
    ? undefined
    : `The export does not say whether the type "${type}" was public.`;
}

export function doubtAboutText(content: string): string | undefined {
  return MEMBERS_PART.test(content) ? 'A part of it may have been hidden, or kept for members.' : undefined;
}
