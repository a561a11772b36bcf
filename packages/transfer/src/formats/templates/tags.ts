// Template tags of any syntax, as a tree.
import { invalid } from '#core/errors';

export interface Tag {
  name: string;
  /** All that follows the name. */
  args: string;
  /** As it is written. */
  source: string;
  isInCode: boolean;
  isEnd?: boolean;
  /** True for a tag that closes itself. */
  isEmpty?: boolean;
  /** What stands between it and its end tag, if it has one. */
  children?: Node[];
  endSource?: string;
}

export type Node = string | Tag;

export interface Arguments {
  positional: string[];
  named: Map<string, string>;
}

const MAX_DEPTH = 30;
const ARGUMENT =
  /(?:([\w-]{1,50}) ?= ?|([\w-]{1,50}): (?=["']))?(?:"((?:[^"\\]|\\.)*)"|'([^']*)'|`([^`]*)`|“([^”]*)”|([^\s,][^\s]*?(?=,?(?:\s|$))))/g;

/** Puts what stands between a tag and its end tag into the tag. A tag without an end stays by itself. */
export function treeOf(tokens: Iterable<Node>): Node[] {
  const nodes: Node[] = [];
  const openByName = new Map<string, { tag: Tag; index: number }[]>();
  const depths = new Map<Node, number>();
  for (const token of tokens) {
    if (typeof token === 'string' || token.isEmpty) {
      nodes.push(token);
      continue;
    }
    const open = openByName.get(token.name) ?? [];
    openByName.set(token.name, open);
    if (!token.isEnd) open.push({ tag: token, index: nodes.length });
    let start = token.isEnd ? open.pop() : undefined;
    // That tag has meanwhile become part of another.
    while (start && nodes[start.index] !== start.tag) start = open.pop();
    if (!start) {
      nodes.push(token);
      continue;
    }
    start.tag.children = nodes.splice(start.index + 1);
    start.tag.endSource = token.source;
    const depth =
      1 + start.tag.children.reduce((deepest, child) => Math.max(deepest, depths.get(child) ?? 0), 0);
    if (depth > MAX_DEPTH) throw invalid('Its template tags are nested too deeply.');
    depths.set(start.tag, depth);
  }
  return nodes;
}

/** `valueOf` gives the value of a word without quotation marks, which may be a variable. */
export function argumentsOf(text: string, valueOf = (word: string): string => word): Arguments {
  const result: Arguments = { positional: [], named: new Map() };
  for (const [, key, keyBeforeColon, double, single, raw, curly, word = ''] of text.matchAll(ARGUMENT)) {
    const value = double?.replaceAll('\\"', '"') ?? single ?? raw ?? curly ?? valueOf(word);
    const name = key ?? keyBeforeColon;
    if (name) result.named.set(name.toLowerCase(), value);
    else result.positional.push(value);
  }
  return result;
}

/** The first of these arguments that is given, by its name or its place. */
export function argumentAt(
  { positional, named }: Arguments,
  ...keys: (string | number)[]
): string | undefined {
  return keys.map((key) => (typeof key === 'number' ? positional[key] : named.get(key))).find(Boolean);
}
