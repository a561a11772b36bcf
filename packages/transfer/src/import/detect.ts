import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { isNoteFile } from '#adapters-fs';
import { EXPORT_INDEX } from '../export.js';
import { readJsonFile } from '../formats/json.js';
import { readMarkdown } from '../formats/markdown.js';
import { readExport } from '../formats/own-export.js';
import { readPythonSite } from '../formats/python.js';
import { readXmlFile } from '../formats/xml.js';
import type { Reader } from './candidate.js';
import { textOfFile } from './text-stream.js';

/** Tells from what is at a real path how to read it. An archive has been unpacked by now. */
export async function detect(path: string): Promise<{ path: string; read: Reader }> {
  if ((await stat(path)).isDirectory()) {
    if (existsSync(join(path, EXPORT_INDEX))) return { path, read: readExport };
    return { path, read: existsSync(join(path, 'starpunk.db')) ? readPythonSite : readMarkdown };
  }
  if (isNoteFile(basename(path))) return { path, read: readMarkdown };
  for await (const text of textOfFile(path)) {
    const read = { '<': readXmlFile, '{': readJsonFile }[text.trimStart().charAt(0)];
    if (read) return { path, read };
    break;
  }
  throw new Error(`${path} is not a folder, nor a Markdown, XML or JSON file.`);
}
