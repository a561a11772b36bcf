import { SaxesParser } from 'saxes';

/** Throws unless the document is well formed. Gives a function that finds elements by name, at any depth. */
export function parseXml(xml) {
  const elements = [];
  const open = [];
  const parser = new SaxesParser({ xmlns: true });
  parser.on('opentag', ({ name, attributes }) => {
    const values = Object.fromEntries(Object.values(attributes).map(({ name, value }) => [name, value]));
    const element = { name, attributes: values, text: '', parents: [...open] };
    element.all = (wanted) =>
      elements.filter((other) => other.name === wanted && other.parents.includes(element));
    elements.push(element);
    open.push(element);
  });
  parser.on('closetag', () => open.pop());
  for (const event of ['text', 'cdata'])
    parser.on(event, (text) => open.length > 0 && (open.at(-1).text += text));
  parser.write(xml).close();
  return (wanted) => elements.filter(({ name }) => name === wanted);
}
