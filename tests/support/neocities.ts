import { startWeb } from './web.js';

const FREE_TYPES = /\.(html|css|js|json|xml|atom|txt|svg|png|jpg|webp)$/;

/** A stand-in for the API of Neocities, with a free account. `files` is what it holds, and `refuses` spoils a path. */
export async function startNeocities() {
  const files = new Map([
    ['index.html', 'Welcome'],
    ['mine.html', "The owner's own"],
  ]);
  const state = { refuses: undefined };
  const refusal = (error_type, message, status = 400) => ({
    status,
    json: { result: 'error', error_type, message },
  });
  const success = (more) => ({ json: { result: 'success', ...more } });
  const guarded = (answer) => (request) =>
    request.headers.authorization === 'Bearer key'
      ? answer(request)
      : refusal('invalid_auth', 'invalid credentials', 403);
  const formOf = ({ bytes, headers }) =>
    new Response(bytes, { headers: { 'content-type': headers['content-type'] } }).formData();
  const under = (path) => [...files.keys()].filter((other) => other === path || other.startsWith(`${path}/`));

  const web = await startWeb({
    '/api/info': guarded(() => success({ info: { supporter: false } })),
    '/api/list': guarded(() =>
      success({
        files: [...files].map(([path, bytes]) => ({ path, is_directory: false, size: bytes.length })),
      }),
    ),
    '/api/upload': guarded(async (request) => {
      const entries = [...(await formOf(request))];
      const [bad] = entries.find(([path]) => !FREE_TYPES.test(path) || path === state.refuses) ?? [];
      if (bad) return refusal('invalid_file_type', `${bad} is not an allowed file type`);
      for (const [path, file] of entries) files.set(path, Buffer.from(await file.arrayBuffer()));
      return success({ message: `${entries.length} file(s) uploaded` });
    }),
    '/api/delete': guarded(async (request) => {
      const paths = (await formOf(request)).getAll('filenames[]');
      const bad = paths.find((path) => path === 'index.html' || under(path).length === 0);
      if (bad) return refusal('missing_files', `${bad} cannot be deleted`);
      for (const path of paths.flatMap(under)) files.delete(path);
      return success();
    }),
  });
  const settings = { PUBLISH_TARGET: `neocities:${web.url}`, NEOCITIES_API_KEY: 'key' };
  return Object.assign(state, { web, files, settings });
}
