import { existsSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';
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

/** Tells from what is at a path how to read it. */
export async function detect(given: string): Promise<{ path: string; read: Reader }> {
  const path = await realpath(given).catch((cause: unknown) => {
    throw new Error(`There is nothing at ${given}.`, { cause });
  });
  if ((await stat(path)).isDirectory()) {
    if (existsSync(join(path, EXPORT_INDEX))) return { path, read: readExport };
    return { path, read: existsSync(join(path, 'starpunk.db')) ? readPythonSite : readMarkdown };
  }
  if (isNoteFile(basename(path))) return { path, read: readMarkdown };
  if (/\.zip$/i.test(path)) throw new Error(`Unzip ${given} first, and import the folder.`);
  for await (const text of textOfFile(path)) {
    const read = { '<': readXmlFile, '{': readJsonFile }[text.trimStart().charAt(0)];
    if (read) return { path, read };
    break;
  }
  throw new Error(`${given} is not a folder, nor a Markdown, XML or JSON file.`);
}
