// Reads the plain values in JavaScript as text. Nothing is run.
import type { Fields } from './fields.js';

/** Stands for a value that only running the code would tell. */
export class Code {
  constructor(readonly source: string) {}
}

const TOKEN =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.)*"?|'(?:[^'\\\n]|\\.)*'?|`(?:[^`\\]|\\[^])*`?|[\w$]+|\S/g;
const MAX_LENGTH = 200_000;
const MAX_DEPTH = 20;

function tokensOf(source: string): string[] {
  return (source.slice(0, MAX_LENGTH).match(TOKEN) ?? []).filter((token) => !/^\/[/*]/.test(token));
}

/** The code without its comments, and with a space between each two tokens. */
export function withoutComments(source: string): string {
  return tokensOf(source).join(' ');
}

/** The first text that some code gives to a key, as in `input: "src"`. `code` is from `withoutComments`. */
export function settingIn(code: string, key: string): string | undefined {
  return new RegExp(`\\b${key}["']? [:=] ["'\`]([^"'\`$]*)["'\`]`).exec(code)?.[1];
}

/** The object that a module exports, or that the function which it exports returns. */
export function exportedLiteral(source: string): unknown {
  const tokens = tokensOf(source);
  const exported = tokens.findIndex(
    (token, i) => token === 'exports' || (token === 'default' && tokens[i - 1] === 'export'),
  );
  if (exported < 0) return declaredLiterals(source);
  const start = exported + (tokens[exported + 1] === '=' ? 2 : 1);
  if (/^[[{"']/.test(tokens[start] ?? '')) return literalAt(tokens, start);
  const declared = new Map(Object.entries(declaredLiterals(source))).get(tokens[start] ?? '');
  if (declared && !(declared instanceof Code)) return declared;
  const returned = tokens.findIndex(
    (token, i) =>
      i > start &&
      token === '{' &&
      (tokens[i - 1] === 'return' || `${tokens[i - 2]}${tokens[i - 1]}` === '>('),
  );
  return returned < 0 ? new Code(tokens.join(' ')) : literalAt(tokens, returned);
}

/** The values of `const title = "…"` and its like, or the fields of a lone object. */
export function declaredLiterals(source: string): Fields {
  const tokens = tokensOf(source);
  if (tokens[0] === '{') return literalAt(tokens, 0) as Fields;
  const entries: [string, unknown][] = [];
  for (let i = 0; i < tokens.length; i++) {
    if (!/^(const|let|var)$/.test(tokens[i] ?? '') || tokens[i + 2] !== '=') continue;
    const value = tokensUntil(tokens, i + 3, /^(;|const|let|var|export|module|function)$/);
    entries.push([tokens[i + 1] ?? '', valueOf(value, 0)]);
    i += value.length + 2;
  }
  return Object.fromEntries(entries);
}

function literalAt(tokens: string[], start: number): unknown {
  const first = tokens[start] ?? '';
  if (!/^[[{]$/.test(first)) return valueOf([first], 0);
  return valueOf([first, ...tokensUntil(tokens, start + 1, /^$/), first === '{' ? '}' : ']'], 0);
}

/** From `start` to a separator or a closing bracket, passing over those within brackets. */
function tokensUntil(tokens: string[], start: number, separator: RegExp): string[] {
  let depth = 0;
  let end = start;
  for (; end < tokens.length; end++) {
    const token = tokens[end] ?? '';
    if (/^[[{(]$/.test(token)) depth++;
    if (/^[\]})]$/.test(token)) depth--;
    if (depth < 0 || (depth === 0 && separator.test(token))) break;
  }
  return tokens.slice(start, end);
}

function valueOf(tokens: string[], depth: number): unknown {
  const [first = ''] = tokens;
  if (tokens.length === 1 && /^(["']|`(?![^]*\$\{))/.test(first)) {
    return first.slice(1, -1).replace(/\\(["'`\\])/g, '$1');
  }
  if (tokens.length === 1 && /^(true|false|null|0|[1-9]\d*)$/.test(first)) return JSON.parse(first);
  if (!/^[[{]$/.test(first) || depth > MAX_DEPTH) return new Code(tokens.join(' '));
  const inner = tokensUntil(tokens, 1, /^$/);
  const items: string[][] = [];
  for (let start = 0; start < inner.length;) {
    const item = tokensUntil(inner, start, /^,$/);
    if (item.length > 0) items.push(item);
    start += item.length + 1;
  }
  if (first === '[') return items.map((item) => valueOf(item, depth + 1));
  const entries = items.map(([key = '', sign, ...rest]) => [
    key.replace(/["']/g, ''),
    sign === ':' ? valueOf(rest, depth + 1) : new Code(rest.join(' ')),
  ]);
  return Object.fromEntries(entries);
}
