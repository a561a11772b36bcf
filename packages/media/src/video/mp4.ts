// Finds the places in an MP4, MOV, M4A or 3GP file that can say where it was recorded.
import type { FileHandle } from 'node:fs/promises';
import { readAt, type Patch } from './patches.js';

interface Box {
  name: string;
  start: number;
  /** Where its contents start. */
  body: number;
  end: number;
}

/** What it takes to play a file. Every maker has boxes of its own, so all others at the top level go. */
const PLAYED = 'ftyp styp moov mdat moof mfra sidx ssix pdin wide'.split(' ');
const METADATA = ['udta', 'meta', 'ilst'];
/** The tags that a podcast needs. The others include coordinates, place names, XMP and a cover with its own EXIF. */
const KEPT_TAGS = 'hdlr name chpl ©nam ©ART aART ©alb ©day ©gen gnre trkn disk desc ldes cprt pgap'.split(
  ' ',
);
const UNWANTED = ['uuid', 'gps ', 'free', 'skip'];
/** The handlers of tracks in which cameras log their position as they go. */
const LOG_HANDLERS = ['meta', 'camm', 'data'];
const MAX_BOXES = 100_000;
const MAX_TABLE_BYTES = 16e6;
/** The version and the flags that start most boxes. */
const FULL_BOX = 4;

export async function mp4Patches(file: FileHandle, size: number): Promise<Patch[]> {
  const boxes = await boxesIn(file, { body: 0, end: size });
  const patches: Patch[][] = [];
  for (const box of boxes) {
    if (box.name === 'moov') patches.push(await patchesIn(file, box));
    else if (!PLAYED.includes(box.name)) patches.push([blank(box)]);
  }
  // Phones append data of their own that is no box.
  const end = boxes.at(-1)?.end ?? size;
  return [...patches.flat(), ...(end < size ? [{ start: end, end: size }] : [])];
}

async function patchesIn(file: FileHandle, parent: Box): Promise<Patch[]> {
  const patches: Patch[][] = [];
  for (const box of await boxesIn(file, parent)) {
    const isTag = METADATA.includes(parent.name);
    if (box.name === 'trak') patches.push(await patchesInTrack(file, box));
    else if (box.name === 'meta') patches.push(await patchesInMeta(file, box));
    else if (METADATA.includes(box.name)) patches.push(await patchesIn(file, box));
    else if (isTag ? !KEPT_TAGS.includes(box.name) : UNWANTED.includes(box.name)) patches.push([blank(box)]);
  }
  return patches.flat();
}

/** Only the tags of iTunes are told apart. Apple's and Android's cameras keep their location in the other kind. */
async function patchesInMeta(file: FileHandle, meta: Box): Promise<Patch[]> {
  const tags = { ...meta, body: meta.body + FULL_BOX };
  return (await handlerOf(file, tags)) === 'mdir' ? patchesIn(file, tags) : [blank(meta)];
}

async function patchesInTrack(file: FileHandle, track: Box): Promise<Patch[]> {
  const media = await find(file, track, 'mdia');
  if (!media || !LOG_HANDLERS.includes(await handlerOf(file, media))) return patchesIn(file, track);
  const tables = await find(file, media, 'minf', 'stbl');
  return [blank(track), ...(tables ? await chunksOf(file, tables) : [])];
}

/** Where a track's samples are. They come in chunks, whose offsets, numbers of samples and sizes are in three tables. */
async function chunksOf(file: FileHandle, tables: Box): Promise<Patch[]> {
  async function numbersIn(name: string): Promise<number[]> {
    const box = await find(file, tables, name);
    const bytes = box
      ? await readAt(file, box.body, Math.min(box.end - box.body, MAX_TABLE_BYTES))
      : Buffer.of();
    return Array.from({ length: Math.floor(bytes.length / 4) }, (_, i) => bytes.readUInt32BE(4 * i)).slice(1);
  }
  const long = (await numbersIn('co64')).slice(1);
  const offsets = [
    ...(await numbersIn('stco')).slice(1),
    ...long.flatMap((high, i) => (i % 2 === 0 ? high * 2 ** 32 + (long[i + 1] ?? 0) : [])),
  ];
  // Each run has three numbers: its first chunk, counted from 1, the samples in each chunk, and their format.
  const runs = (await numbersIn('stsc')).slice(1);
  const [commonSize = 0, , ...sizes] = await numbersIn('stsz');
  let run = 0;
  let sample = 0;
  return offsets.map((start, i) => {
    if ((runs[run + 3] ?? Infinity) <= i + 1) run += 3;
    const count = runs[run + 1] ?? 0;
    const length =
      commonSize * count + sizes.slice(sample, sample + count).reduce((sum, size) => sum + size, 0);
    sample += count;
    return { start, end: start + length };
  });
}

async function handlerOf(file: FileHandle, parent: Box): Promise<string> {
  const box = await find(file, parent, 'hdlr');
  return box ? (await readAt(file, box.body + FULL_BOX + 4, 4)).toString('latin1') : '';
}

async function find(file: FileHandle, parent: Box, name: string, inner?: string): Promise<Box | undefined> {
  const box = (await boxesIn(file, parent)).find((candidate) => candidate.name === name);
  return box && inner ? find(file, box, inner) : box;
}

async function boxesIn(file: FileHandle, parent: Pick<Box, 'body' | 'end'>): Promise<Box[]> {
  const boxes: Box[] = [];
  for (let start = parent.body; start + 8 <= parent.end;) {
    if (boxes.length === MAX_BOXES) throw new Error(`it has more than ${MAX_BOXES} boxes`);
    const header = await readAt(file, start, 16);
    const isLarge = header.readUInt32BE() === 1 && header.length === 16;
    // Zero means "to the end".
    const size = (isLarge ? Number(header.readBigUInt64BE(8)) : header.readUInt32BE()) || parent.end - start;
    const box = {
      name: header.toString('latin1', 4, 8),
      start,
      body: start + (isLarge ? 16 : 8),
      end: start + size,
    };
    if (box.end < box.body || box.end > parent.end) break;
    boxes.push(box);
    start = box.end;
  }
  return boxes;
}

/** Makes a box an empty one of the type `free`, which players pass over. */
function blank({ start, body, end }: Box): Patch {
  const head = Buffer.alloc(body - start);
  head.write('free', 4);
  head.writeUInt32BE(head.length === 8 ? end - start : 1);
  if (head.length > 8) head.writeBigUInt64BE(BigInt(end - start), 8);
  return { start, end, head };
}
