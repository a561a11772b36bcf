import type { SiteUrls } from '#core/site-urls';
import { z } from 'zod';
import { NoteBody, NoteJson } from './schemas.js';

const ref = (name: string): object => ({ $ref: `#/components/schemas/${name}` });
const json = (schema: object): object => ({ content: { 'application/json': { schema } } });
const note = (description: string): object => ({
  description,
  headers: { ETag: { schema: { type: 'string' } } },
  ...json(ref('Note')),
});
const parameter = (place: string, name: string, description: string, type = 'string'): object => ({
  in: place,
  name,
  description,
  required: place === 'path',
  schema: { type },
});

function operation(summary: string, scope: string | undefined, responses: object, rest: object = {}): object {
  const security = [{ bearer: scope ? [scope] : [] }, ...(scope ? [] : [{}])];
  return {
    summary,
    security,
    ...rest,
    responses: { ...responses, default: { description: 'A refusal', ...json(ref('Error')) } },
  };
}

export function openApiDocument(urls: SiteUrls): object {
  const requestBody = { required: true, ...json(ref('NoteBody')) };
  const ifMatch = [
    parameter('header', 'If-Match', 'The ETag that the change is based on. A stale one gets 412.'),
  ];
  const Page = z.object({
    notes: z.array(NoteJson),
    next: z.string().nullable().describe('The URL of the next page.'),
  });
  const Refusal = z.object({ error: z.string(), error_description: z.string() });
  const schemas = Object.entries({ Note: NoteJson, NoteBody, Page, Error: Refusal });
  return {
    openapi: '3.1.0',
    info: {
      title: 'StarPunk',
      version: '1',
      description: "The owner's session cookie works in place of a token.",
    },
    servers: [{ url: urls.to('') }],
    paths: {
      '/api/notes': {
        get: operation(
          'List notes, newest first',
          undefined,
          { 200: { description: 'A page', ...json(ref('Page')) } },
          {
            parameters: [
              parameter('query', 'limit', '20 by default, 100 at most.', 'integer'),
              parameter('query', 'before', 'The cursor in `next`.'),
              parameter('query', 'q', 'Words to find. The best matches then come first.'),
              parameter('query', 'tag', 'Only notes with this tag.'),
              parameter(
                'query',
                'kind',
                '`posts`, `pages` or `all`. The default is `posts`, and `all` in a search.',
              ),
              parameter('query', 'status', '`draft` or `published`.'),
            ],
          },
        ),
        post: operation('Create a note', 'create', { 201: note('Created') }, { requestBody }),
      },
      '/api/notes/{note}': {
        parameters: [
          parameter(
            'path',
            'note',
            'A slug. The owner and tokens with the update scope may also give an id.',
          ),
        ],
        get: operation('Read a note', undefined, { 200: note('The note') }),
        put: operation(
          'Change the fields that are sent',
          'update',
          { 200: note('Changed') },
          { requestBody, parameters: ifMatch },
        ),
        delete: operation(
          'Move a note to the trash',
          'delete',
          { 204: { description: 'Deleted' } },
          { parameters: ifMatch },
        ),
      },
      '/api/openapi.json': {
        get: operation('This document', undefined, { 200: { description: 'OpenAPI 3.1' } }),
      },
    },
    components: {
      securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } },
      schemas: Object.fromEntries(schemas.map(([name, schema]) => [name, z.toJSONSchema(schema)])),
    },
  };
}
