// TeX as MathML. It is apart from the rest of rendering, so that a server need not load Temml: its workers do.
export { withFormulas } from './mathml.js';
