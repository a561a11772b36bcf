import { parse } from 'parse5';

function* elementsIn(node) {
  for (const child of node.childNodes ?? []) {
    if (child.tagName) yield child;
    yield* elementsIn(child);
  }
}

const attributesOf = ({ attrs }) => Object.fromEntries(attrs.map(({ name, value }) => [name, value]));

/** The address of the editor's form in a page, and what a browser would send of its fields, one value for each name. */
export function editorFormIn(html) {
  const form = [...elementsIn(parse(html))].find((element) => attributesOf(element).class === 'editor');
  const fields = {};
  for (const element of elementsIn(form)) {
    const { name, type, value = '', checked, selected } = attributesOf(element);
    const isLeftOut = type === 'file' || (['checkbox', 'radio'].includes(type) && checked === undefined);
    if (element.tagName === 'input' && !isLeftOut) fields[name] = value;
    if (element.tagName === 'textarea') fields[name] = element.childNodes[0]?.value ?? '';
    if (selected !== undefined) fields[attributesOf(element.parentNode).name] = value;
  }
  return { action: attributesOf(form).action, fields };
}

/**
 * An open editor that learns nothing from the answers that it gets, like a page whose answers are lost or that Back has
 * brought again. It remembers what was typed.
 */
export async function openEditor(owner, path = 'admin/new') {
  const { action, fields } = editorFormIn(await owner.text(path));
  const id = /\/edit(\/\d+)$/.exec(action)?.[1] ?? '';
  let sequence = 0;
  const send = (to, typed, button) => owner.submit(to, { ...Object.assign(fields, typed), ...button });
  return {
    fields,
    press: (status, typed) => send(action, typed, { status, sequence: ++sequence }),
    ask: (task, typed) => send(action, typed, { do: task }),
    autosave: (typed, number = ++sequence) => send(`admin/autosave${id}`, typed, { sequence: number }),
  };
}

/** The message on the page that a save leads to. */
export async function flashAfter(owner, pending) {
  const page = await owner.text((await pending).headers.get('Location'));
  return /class="notice" role="status"[^>]*>([^<]+)/.exec(page)?.[1];
}
