import type { Grant } from '#core/access';
import { invalid } from '#core/errors';
import type { NoteService } from '#core/notes';
import { valuesOf } from '#core/properties';
import type { Syndicator } from '#core/publishing';
import type { SiteUrls } from '#core/site-urls';
import {
  isJson,
  readFormFields,
  readJson,
  type BearerAuth,
  type Fields,
  type Reply,
  type RequestBody,
  type Sender,
} from '#http';
import type { FieldUpload, UploadFolder, Uploads } from '#media';
import { MicropubActions } from './micropub-actions.js';
import type { MicropubMedia } from './micropub-media.js';
import { MicropubQueries } from './micropub-queries.js';
import { parseForm, parseJson, type MicropubRequest } from './parse-request.js';

/** A GET or a POST to Micropub, whichever server or framework it came through. */
export interface EndpointRequest extends Sender {
  method: string;
  query: Fields;
  body: RequestBody;
}

/** What it takes to accept files. */
interface MicropubFiles {
  media: MicropubMedia;
  uploads: UploadFolder;
}

/** A POST whose token has been checked. */
interface Post {
  grant: Grant;
  fields: Fields;
  files: FieldUpload[];
  /** Reads the request, from these fields if it is a form. */
  parse: (fields: Fields) => MicropubRequest;
}

/** Micropub's main and media endpoints. A refusal is thrown as a `StarPunkError`. */
export class MicropubEndpoint {
  readonly #actions: MicropubActions;
  readonly #queries: MicropubQueries;

  constructor(
    notes: NoteService,
    urls: SiteUrls,
    private readonly auth: BearerAuth,
    syndicators: Syndicator[],
    private readonly files?: MicropubFiles,
  ) {
    this.#actions = new MicropubActions(notes, urls);
    this.#queries = new MicropubQueries(notes, urls, syndicators, { hasMedia: files !== undefined });
  }

  /** The main endpoint: creates, updates, deletes and queries. */
  handle(request: EndpointRequest): Promise<Reply> {
    if (request.method !== 'POST') return this.#query(request, this.#queries);
    return this.#receive(request, async ({ grant, fields, files, parse }) => {
      const perform = (filled: Fields): ReturnType<MicropubActions['perform']> =>
        this.#actions.perform(grant, parse(filled));
      const { url, isNew } = await (this.files?.media.withFiles(grant, fields, files, perform) ??
        perform(fields));
      return isNew ? created(url) : { status: 200, body: { url } };
    });
  }

  /** The media endpoint: uploads, deletes and queries. */
  async handleMedia(request: EndpointRequest): Promise<Reply> {
    if (!this.files) throw invalid('This site takes no files.');
    const { media } = this.files;
    if (request.method !== 'POST') return this.#query(request, media);
    return this.#receive(request, async ({ grant, fields, files, parse }) => {
      const parsed = files.length === 0 ? parse(fields) : undefined;
      if (parsed?.action !== 'delete') return created(await media.upload(grant, files));
      await media.delete(grant, parsed.url);
      return { status: 200, body: { url: parsed.url } };
    });
  }

  async #query(request: EndpointRequest, queries: MicropubQueries | MicropubMedia): Promise<Reply> {
    const fromHeader = await this.auth.fromHeader(request);
    const grant = await this.auth.require(request, fromHeader, tokensIn(request.query));
    const body = await queries.answer(grant, request.query);
    return { status: 200, headers: { 'Cache-Control': 'no-store' }, body };
  }

  async #receive(request: EndpointRequest, perform: (post: Post) => Promise<Reply>): Promise<Reply> {
    // Before the body, so that a bad token costs no upload.
    const fromHeader = await this.auth.fromHeader(request);

    if (isJson(request.body)) {
      const json = await readJson(request.body);
      const grant = await this.auth.require(request, fromHeader, valuesOf(json, 'access_token'));
      return perform({ grant, fields: [], files: [], parse: () => parseJson(json) });
    }

    const receiveForm = async (uploads?: Uploads): Promise<Reply> => {
      const fields = await readFormFields(request.body, uploads);
      const grant = await this.auth.require(request, fromHeader, tokensIn(fields));
      return perform({ grant, fields, files: uploads?.files ?? [], parse: parseForm });
    };
    return this.files ? this.files.uploads.during(fromHeader !== undefined, receiveForm) : receiveForm();
  }
}

/** The answer to a create. The body repeats the URL for iOS Shortcuts, which cannot read a header. */
function created(url: string): Reply {
  return { status: 201, headers: { Location: url }, body: { url } };
}

function tokensIn(fields: Fields): string[] {
  return fields.filter(([name]) => name === 'access_token').map(([, value]) => value);
}
