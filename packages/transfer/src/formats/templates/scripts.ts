import type { Remark } from '../../import/report.js';
import { withoutScriptedEmbeds } from '../embeds.js';
import { outsideCode } from './code.js';

const FORMULA = /<script type=["']math\/tex(; ?mode=display)?["']>([^]{0,5000}?)<\/script>/gi;
const EMBED = /<(script|object|form)\b(?:(?!<\1\b)[^]){0,20000}?<\/\1>|<embed\b[^<>]{0,2000}>/gi;

/** A post runs no scripts. What one showed becomes a formula or a link, or else a remark. */
export function convertScripts(text: string, isHtml: boolean, remarks: Remark[]): string {
  if (isHtml) return withoutScriptedEmbeds(text, remarks);
  if (!/<(script|object|form|embed)\b/i.test(text)) return text;
  return outsideCode(text, (prose) =>
    prose
      .replace(FORMULA, (_, isDisplay: string | undefined, tex: string) =>
        isDisplay ? `$$${tex}$$` : `$${tex.trim()}$`,
      )
      .replace(EMBED, (element) => withoutScriptedEmbeds(element, remarks)),
  );
}
