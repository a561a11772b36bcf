// What becomes of each HTML element in a note.

function names(list: string): string[] {
  return list.split(/\s+/);
}

export const MATHML_ELEMENTS =
  names(`annotation math menclose mfrac mi mmultiscripts mn mo mover mpadded mphantom
  mprescripts mroot mrow ms mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover none semantics`);

export const MATHML_ATTRIBUTES =
  names(`accent accentunder columnalign depth display displaystyle encoding fence form
  height largeop linethickness lspace mathcolor mathsize mathvariant maxsize minsize movablelimits notation rspace
  scriptlevel separator stretchy symmetric voffset width`);

/** The elements that a note may use, besides MathML's. */
export const ALLOWED_ELEMENTS =
  names(`a abbr audio b bdi bdo blockquote br caption cite code col colgroup dd del
  details dfn div dl dt em figcaption figure h1 h2 h3 h4 h5 h6 hr i img input ins kbd li mark ol p pre q rp rt ruby s
  samp small source span strong sub summary sup table tbody td tfoot th thead time tr track u ul var video wbr`);

/** Elements that are shown as an allowed one. */
export const STAND_INS = new Map([
  ...names('address article aside center fieldset footer header hgroup legend main marquee nav section').map(
    (name): [string, string] => [name, 'div'],
  ),
  ['acronym', 'abbr'],
  ['strike', 's'],
  ['tt', 'code'],
]);

/** Elements that are left out, while their content stays. */
export const UNWRAPPED_ELEMENTS = names(
  'big blink body button font form html label nobr noscript object picture',
);

/** Elements that are left out with their content. */
export const UNSEEN_ELEMENTS = names('option script style template textarea title');

/** Elements without content or an end tag. */
export const VOID_ELEMENTS = names('br col hr img input source track wbr');

/** Whether an element's author has hidden it. */
export function isHidden(attributes: Record<string, string>): boolean {
  return 'hidden' in attributes || /display: *none/i.test(attributes.style ?? '');
}
