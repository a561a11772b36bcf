import { invalid, messageOf } from '#core/errors';
import { LIMITS } from '#core/limits';
import { isObject } from '#core/properties';
import { decodeText } from '#core/text';
import { parse as parseToml } from 'smol-toml';
import { parse as parseYaml } from 'yaml';

export const FRONT_MATTER_VERSION = 1;

export interface Document {
  /** Absent when the file has no front matter. */
  fields?: Record<string, unknown>;
  /** Whether StarPunk wrote the front matter. */
  isOwn: boolean;
  content: string;
}

const LANGUAGE_BY_FENCE: Record<string, string> = { '+++': 'toml', ';;;': 'json' };
const FENCED = /^\s*(---|\+\+\+|;;;)(json|toml|yaml)?[ \t]*\n((?:[^\n]*\n)*?)(?:\1|\.\.\.)[ \t]*(?:\n|$)/;
const OWN_START = '---\nstarpunk: ';

/** Takes YAML, TOML or JSON front matter off a file. Throws if it is broken: it may have said "draft". */
export function splitFrontMatter(bytes: Uint8Array): Document {
  // In a file that is still as we wrote it, a carriage return belongs to the content.
  const raw = decodeText(bytes, { keepLineEnds: true });
  const text = raw.startsWith(OWN_START) ? raw : raw.replace(/\r\n?/g, '\n');
  const start = text.slice(0, 2 * LIMITS.bodyBytes);
  const fenced = FENCED.exec(start);
  if (!fenced && /^\s*(---|\+\+\+)[ \t]*\n\s*[\w-]+ ?[:=] /.test(start)) {
    throw invalid('The front matter is never closed.');
  }
  if (!fenced) return splitJson(text);

  const [whole, fence = '', language, source = ''] = fenced;
  const isOwn = /^starpunk: \d+$/m.test(source);
  const fields = parse(language ?? LANGUAGE_BY_FENCE[fence], source, isOwn) ?? {};
  if (!isObject(fields) && /^(draft|published|status|private|visibility):/im.test(source)) {
    throw invalid('The front matter cannot be read: put a space after each colon.');
  }
  // Prose between two rules is no front matter.
  if (!isObject(fields) && source.trim()) return { isOwn: false, content: text };
  if (isOwn && Number((fields as Document['fields'])?.starpunk) > FRONT_MATTER_VERSION) {
    throw invalid('A newer StarPunk wrote this file.');
  }
  const content = text.slice(whole.length);
  return {
    fields: isObject(fields) ? fields : {},
    isOwn,
    content: isOwn ? content : content.replace(/^\n+/, ''),
  };
}

/**
 * Takes JSON front matter off a text, if it has any. Hugo's JSON front matter has no fence: it ends with the first
 * line on which its object does.
 */
function splitJson(text: string): Document {
  if (!/^\s*\{\s*"/.test(text)) return { isOwn: false, content: text };
  const end = /^\s*\{[^\n]*\}[ \t]*(\n|$)/.exec(text)?.[0].length ?? text.search(/\n\}[ \t]*(\n|$)/) + 2;
  const fields = parse('json', text.slice(0, end), false) as Document['fields'];
  return { fields, isOwn: false, content: text.slice(end).replace(/^\s*\n/, '') };
}

function parse(language: string | undefined, source: string, isOwn: boolean): unknown {
  try {
    if (language === 'json') return JSON.parse(source.trimStart().startsWith('{') ? source : `{${source}}`);
    if (language === 'toml') return JSON.parse(JSON.stringify(parseToml(source)));
    // Other people's values are all read as text, or the title 1.10 would become 1.1.
    return parseYaml(source, { schema: isOwn ? 'core' : 'failsafe', logLevel: 'error', uniqueKeys: false });
  } catch (error) {
    const [firstLine = ''] = messageOf(error).split('\n');
    throw invalid(`The front matter cannot be read: ${firstLine.replace(/:$/, '')}`);
  }
}
