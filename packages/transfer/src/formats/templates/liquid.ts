// Liquid and Nunjucks. A real engine would stop at a site's own tags, and print nothing for what it does not know.
import { invalid } from '#core/errors';
import { LIMITS } from '#core/limits';
import { codeBlock, layOut, quotation } from './blocks.js';
import { codeFinder } from './code.js';
import { ownTag, pictureOf, serviceEmbed, type Call } from './common-tags.js';
import type { Conversion } from './conversion.js';
import { evaluate, holds, member, printed, tooMuch, type Context } from './liquid-values.js';
import { argumentAt, argumentsOf, treeOf, type Node, type Tag } from './tags.js';

interface LiquidOptions {
  scope: unknown;
  /** The text of a file that `include` names. */
  templateOf?: (name: string) => string;
  /** True if it is not known that the text is a template. Its code and its unknown variables then stay. */
  isUncertain?: boolean;
  isEleventy?: boolean;
  isNunjucks?: boolean;
}

const RAW =
  /\{%-?\s{0,9}(?:raw|verbatim)\s{0,9}-?%\}(?<raw>[^]*?)(?:\{%-?\s{0,9}end(?:raw|verbatim)\s{0,9}-?%\}|$)/;
const TAG = /\{%-?(?<tag>(?:(?!\{%)[^]){1,20000}?)-?%\}/;
const OUTPUT = /\{\{-?(?<output>(?:(?!\{[{%])[^]){1,1000}?)-?\}\}/;
const LIQUID = new RegExp([RAW, TAG, OUTPUT].map(({ source }) => source).join('|'), 'g');
const NUNJUCKS = new RegExp(`${LIQUID.source}|\\{#(?![\\w-]+\\})[^]*?(?:#\\}|$)`, 'g');
/** Since Jekyll 4, these tags put the site's path first themselves. */
const LINK_AHEAD = /^\/?(?=\{%-? ?(post_url|link) )/;
/** The name of the tag that stands for `{{ … }}`. */
const PRINT = '=';
/** Bounds the loops and variables of one post. It counts characters, and a hundred for each tag. */
const MAX_WORK = 20 * LIMITS.bodyBytes;

export function convertLiquid(text: string, conversion: Conversion, options: LiquidOptions): string {
  if (!/\{[{%#]/.test(text)) return text;
  const tree = treeOf(tokensOf(text, options));
  return layOut(new Template(conversion, options).render(tree));
}

/** A short template such as a permalink, filled in. Undefined if any part of it cannot be known. */
export function fillIn(template: string, scope: unknown): string | undefined {
  const leftOvers: string[] = [];
  const conversion = {
    address: '',
    site: { base: '' },
    isHtml: true,
    linkTo: () => undefined,
    leftOver: (label: string) => leftOvers.push(label),
  };
  const text = convertLiquid(template, conversion, { scope });
  return leftOvers.length > 0 ? undefined : text;
}

function* tokensOf(text: string, { isUncertain, isNunjucks }: LiquidOptions): Iterable<Node> {
  const isInCodeAt = codeFinder(text);
  let next = 0;
  for (const { 0: source, index, groups = {} } of text.matchAll(isNunjucks ? NUNJUCKS : LIQUID)) {
    const { raw, tag, output } = groups;
    const isInCode = isInCodeAt(index);
    yield text.slice(next, index);
    next = index + source.length;
    const slash =
      output?.trim() === 'site.baseurl' ? LINK_AHEAD.exec(text.slice(next, next + 20))?.[0] : undefined;
    if (slash !== undefined) {
      next += slash.length;
      continue;
    }
    const [, end, name, args = ''] = /^\s*(end)?([\w-]+|#)([^]*)$/.exec(tag ?? '') ?? [];
    if (raw !== undefined) {
      yield isUncertain && !/end(raw|verbatim)[\s-]*%\}$/.test(source.slice(-40)) ? source : raw;
    } else if (isInCode && isUncertain) yield source;
    else if (output) yield { name: PRINT, args: output.trim(), source, isInCode, isEmpty: true };
    else if (name) yield { name, args: args.trim(), source, isInCode, isEnd: Boolean(end) };
    else if (tag) yield source;
  }
  yield text.slice(next);
}

class Template {
  readonly #variables = new Map<string, unknown>();
  readonly #context: Context;
  #work = 0;

  constructor(
    private readonly conversion: Conversion,
    private readonly options: LiquidOptions,
  ) {
    const scope = (name: string): unknown =>
      this.#variables.has(name) ? this.#variables.get(name) : member(options.scope, name);
    this.#context = { scope, site: conversion.site };
  }

  render(nodes: Node[] = []): string {
    this.#spend(100);
    const texts = nodes.map((node) => {
      const text = typeof node === 'string' ? node : this.#renderTag(node);
      this.#spend(text.length + (typeof node === 'string' ? 1 : 100 + node.source.length));
      return text;
    });
    return texts.join('');
  }

  #spend(work: number): void {
    this.#work += work;
    if (this.#work > MAX_WORK) throw tooMuch();
  }

  #renderTag(tag: Tag): string {
    const { name, args, children, source, isInCode } = tag;
    if (tag.isEnd) return isInCode ? source : '';
    if (!children && /^(comment|if|unless|capture)$/.test(name)) {
      if (isInCode) return source;
      throw invalid(`{% ${name} %} is never closed, and may have hidden the text after it.`);
    }
    switch (name) {
      case PRINT:
        return this.#print(tag);
      case 'comment':
      case '#':
        return '';
      case 'if':
      case 'unless':
        return this.#choose(tag);
      case 'for':
        return this.#repeat(tag);
      case 'case':
      case 'macro':
      case 'tablerow':
        return this.#leaveOut(tag);
      case 'assign':
      case 'set':
      case 'capture': {
        const [, variable = '', expression = ''] = /^([\w-]*)\s*=?([^]*)$/.exec(args) ?? [];
        const value = children ? layOut(this.render(children)) : evaluate(expression, this.#context);
        this.#spend(printed(value)?.length ?? 0);
        this.#variables.set(variable, value);
        return '';
      }
      default:
        return this.#call(tag);
    }
  }

  #print({ args, source, isInCode }: Tag): string {
    const value = evaluate(args, this.#context);
    const text = printed(value);
    if (isInCode && (value === null || text === undefined)) return source;
    if (text !== undefined) return text;
    this.conversion.leftOver(`{{ ${args.slice(0, 60)} }}`);
    return this.options.isUncertain ? source : '';
  }

  /** The branch that the generator took. If that cannot be known, none: any of them may have been hidden. */
  #choose(tag: Tag): string {
    const branches = [{ tag, nodes: [] as Node[] }];
    for (const node of tag.children ?? []) {
      if (typeof node !== 'string' && /^(else|elsif|elif|elseif)$/.test(node.name)) {
        branches.push({ tag: node, nodes: [] });
      } else branches.at(-1)?.nodes.push(node);
    }
    this.#spend(tag.children?.length ?? 0);
    for (const {
      tag: { name, args },
      nodes,
    } of branches) {
      const result = name === 'else' || holds(args, this.#context);
      if (result === undefined) return this.#leaveOut(tag);
      if (result !== (name === 'unless')) return this.render(nodes);
    }
    return '';
  }

  /** Goes through a list in the post's or the site's data, such as the pictures of a gallery. */
  #repeat(tag: Tag): string {
    const [, variable = '', expression = ''] = /^(\w+) in (\S+)$/.exec(tag.args) ?? [];
    const items = evaluate(expression, this.#context);
    const isSimple = !tag.children?.some((node) => typeof node !== 'string' && node.name === 'else');
    if (!Array.isArray(items) || !isSimple) return this.#leaveOut(tag);
    const texts = items.map((item) => {
      this.#variables.set(variable, item);
      return this.render(tag.children);
    });
    return texts.join('');
  }

  #leaveOut({ name, args, source, isInCode, children }: Tag): string {
    if (isInCode && !children) return source;
    this.conversion.leftOver(`{% ${name} ${args.slice(0, 60)} %} was left out with its text.`);
    return '';
  }

  #call(tag: Tag): string {
    const isInclude = /^(include|include_relative|include_cached|render)$/.test(tag.name);
    const args = tag.args.replace(
      new RegExp(OUTPUT, 'g'),
      (source, output: string) => printed(evaluate(output, this.#context)) ?? source,
    );
    // A word that no variable answers to is a file's name, or a word.
    const valueOf = (word: string): string =>
      (/^[a-z_][\w.]*$/i.test(word) && printed(evaluate(word, this.#context))) || word;
    const takesVariables = isInclude || this.options.isEleventy;
    const inner = tag.children && this.render(tag.children);
    const call: Call = { name: tag.name, inner, ...argumentsOf(args, takesVariables ? valueOf : undefined) };
    const converted = this.#builtIn(call, args);
    if (converted !== undefined) return converted;
    if (tag.isInCode) return tag.source + (inner ?? '') + (tag.endSource ?? '');
    if (!isInclude) return ownTag(call, `{% ${tag.name} %}`, this.conversion);
    const [file = '', ...positional] = call.positional;
    const template = this.options.templateOf?.(file);
    return ownTag({ ...call, name: file, positional, template }, `{% include ${file} %}`, this.conversion);
  }

  /** The tags of Jekyll and Octopress, and of the usual plug-ins. */
  #builtIn(call: Call, args: string): string | undefined {
    const { conversion } = this;
    const { inner } = call;
    switch (call.name) {
      case 'highlight':
        // In Eleventy, a shortcode of that name without a language is the site's own.
        return inner !== undefined && args ? codeBlock(inner, argumentAt(call, 0), conversion) : undefined;
      case 'codeblock':
        return codeBlock(
          inner ?? '',
          /lang: ?(\S+)/.exec(args)?.[1] ?? /\.(\w+)(\s|$)/.exec(args)?.[1],
          conversion,
        );
      case 'blockquote':
        return quotation(args ? `${inner?.trimEnd()}\n\n— ${args}` : (inner ?? ''), conversion);
      case 'pullquote':
        return inner?.replace(/\{" ?| ?"\}/g, '');
      case 'post_url':
      case 'link':
        if (this.options.isEleventy) return undefined;
        return conversion.linkTo(args.replace(/^["']|["']$/g, '')) ?? args;
      case 'img':
        return pictureOf(
          call,
          conversion,
          call.positional.find((word) => /[./]/.test(word)),
        );
      default:
        return serviceEmbed(call, conversion);
    }
  }
}
