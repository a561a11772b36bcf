import xml, { type XmlObject } from 'xml';

/** Characters that XML cannot hold in any form. */
const FORBIDDEN = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export function withoutForbidden(text: string): string {
  return text.replace(FORBIDDEN, '');
}

export function xmlDocument(root: string, attributes: Record<string, string>, children: object[]): string {
  return withoutForbidden(
    xml({ [root]: [{ _attr: attributes }, ...children] } as XmlObject, { declaration: true }),
  );
}
