import {
  elementsIn,
  hasClass,
  MATHML_ATTRIBUTES,
  MATHML_ELEMENTS,
  textIn,
  type Element,
  type ParsedContent,
} from '#core/rendering';
import sanitizeHtml, { type Attributes, type IOptions, type Tag } from 'sanitize-html';
import temml from 'temml';

const DEFINES_MACRO = /^\s*\\(newcommand|renewcommand|def)\b/;

/** What Temml writes is sanitised as well, so that a fault in it cannot reach a page. */
const POLICY: IOptions = {
  allowedTags: MATHML_ELEMENTS,
  allowedAttributes: { '*': MATHML_ATTRIBUTES },
  allowedClasses: { '*': ['tml-*'] },
  transformTags: { '*': withoutStyle },
};

/** Shows the elements of the class `math` as MathML. A macro that one defines holds for those after it. */
export function withFormulas(content: ParsedContent): ParsedContent {
  const macros = {};
  for (const element of elementsIn(content.root)) {
    if (hasClass(element, 'math')) makeFormula(element, macros);
  }
  return content;
}

/** TeX that cannot be read is shown as code. */
function makeFormula(element: Element, macros: object): void {
  const displayMode = hasClass(element, 'display');
  // Pandoc and Hugo leave the delimiters in.
  const tex = textIn(element).replace(/^\\[([]([^]*)\\[)\]]$/, '$1');
  const options = { displayMode, annotate: true, throwOnError: true, macros };
  try {
    const mathml = temml.renderToString(tex, options);
    if (DEFINES_MACRO.test(tex)) Object.assign(macros, temml.definePreamble(tex, { displayMode }));
    element.html = sanitizeHtml(mathml, POLICY);
  } catch {
    const delimiter = displayMode ? '$$' : '$';
    element.children = [{ tag: 'code', attributes: {}, children: [delimiter + tex + delimiter] }];
  }
}

/** The content security policy forbids inline styles, so those that carry meaning become attributes. */
function withoutStyle(tagName: string, { style = '', ...attribs }: Attributes): Tag {
  const color = /(?:^|;)color:(#?\w+)/.exec(style)?.[1];
  if (color) attribs.mathcolor = color;
  if (style.includes('math-depth:0')) attribs.scriptlevel = '0';
  if (style.includes('border:')) attribs.class = 'tml-boxed';
  return { tagName, attribs };
}
