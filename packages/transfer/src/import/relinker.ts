import { hasCode, messageOf } from '#core/errors';
import { ATTACHMENT_KINDS } from '#core/media';
import { aliasKey, type NoteInput } from '#core/notes';
import { isObject, textOf, valuesOf, withValues } from '#core/properties';
import type { SiteUrls } from '#core/site-urls';
import type { Candidate, Imported } from './candidate.js';
import type { FileImporter } from './file-importer.js';
import { replaceTargets, type Target } from './link-targets.js';
import type { Remark } from './report.js';

/** Stands for an old site whose host is not known. */
const UNKNOWN_SITE = 'http://old.invalid';
const FILE = /\.(?!(md|mdx|markdown|s?html?|php|aspx?|xml)$)[a-z][a-z\d]{1,3}$/i;
const FILE_PROPERTIES = [...ATTACHMENT_KINDS, 'featured'];

/** Gives a post's links and pictures the addresses that they have on this site. */
export class Relinker {
  #aliases?: Promise<Set<string>>;

  /** `readAgain` goes through the source from its start. */
  constructor(
    private readonly files: FileImporter,
    private readonly urls: SiteUrls,
    private readonly readAgain: () => AsyncIterable<Candidate>,
  ) {}

  async relink(imported: Imported, remark: (remark: Remark) => void): Promise<NoteInput> {
    const { input, oldUrl, links } = imported;
    if (!oldUrl && !links) return input;
    const { content = '', format, properties = {} } = input;
    const targets = FILE_PROPERTIES.flatMap((name) => valuesOf(properties, name)).map((value): Target => ({
      address: textOf(value) ?? '',
      isShown: true,
    }));
    replaceTargets(content, format, (target) => {
      targets.push(target);
      return undefined;
    });
    const addresses = new Map<string, string | undefined>();
    for (const target of targets) {
      if (!addresses.has(target.address)) {
        addresses.set(target.address, await this.#newAddress(target, imported, remark));
      }
    }

    const relinked = (value: unknown): unknown => {
      const url = addresses.get(textOf(value) ?? '');
      return url && isObject(value) ? { ...value, value: url } : (url ?? value);
    };
    const files = FILE_PROPERTIES.map((name): [string, unknown[]] => [
      name,
      valuesOf(properties, name).map(relinked),
    ]);
    return {
      ...input,
      content: replaceTargets(content, format, ({ address }) => addresses.get(address)),
      properties: withValues(properties, Object.fromEntries(files)),
    };
  }

  /** Undefined for an address that stays. */
  async #newAddress(
    { address, isShown }: Target,
    imported: Imported,
    remark: (remark: Remark) => void,
  ): Promise<string | undefined> {
    const base = URL.parse(imported.oldUrl ?? '/', UNKNOWN_SITE) ?? new URL(UNKNOWN_SITE);
    const url = /^(#|$)/.test(address) ? null : URL.parse(address, base.href);
    if (!url || !/^https?:$/.test(url.protocol)) return undefined;
    const isOnOldSite = withoutWww(url.host) === withoutWww(base.host);
    const isOnMediaHost = imported.mediaHosts?.test(url.hostname) ?? false;
    if (!isOnOldSite && !isOnMediaHost) return undefined;

    const oldUrl = url.origin === UNKNOWN_SITE ? undefined : url.href;
    const path = url.pathname + url.search;
    const isRelative = !URL.canParse(address);
    if (isShown || FILE.test(url.pathname)) {
      try {
        return await this.files.import({ address, path: url.pathname, url: oldUrl, isShown }, imported.links);
      } catch (error) {
        if (hasCode(error, 'temporarily_unavailable')) throw error;
        if (!isShown && (await this.#isPost(url))) return this.#onThisSite(path + url.hash);
        remark({ kind: 'picture', detail: `${address} stays as it is. ${messageOf(error)}` });
        return isRelative ? oldUrl : undefined;
      }
    }
    if (!isOnOldSite) return undefined;
    if (!oldUrl || (await this.#isPost(url))) return this.#onThisSite(path + url.hash);
    return isRelative ? oldUrl : undefined;
  }

  /** An old path, which redirects to whatever address its post has or will have. */
  #onThisSite(path: string): string {
    const { prefix } = this.urls;
    return path.startsWith(`${prefix}/`) ? path : prefix + path;
  }

  async #isPost({ pathname, search }: URL): Promise<boolean> {
    this.#aliases ??= aliasesIn(this.readAgain());
    const aliases = await this.#aliases;
    return aliases.has(aliasKey(pathname + search)) || aliases.has(aliasKey(pathname));
  }
}

function withoutWww(host: string): string {
  return host.replace(/^www\./, '');
}

/** Passes over whatever cannot be read: the import itself reports that. */
async function aliasesIn(candidates: AsyncIterable<Candidate>): Promise<Set<string>> {
  const keys = new Set<string>();
  async function add(candidate: Candidate): Promise<void> {
    const imported = 'read' in candidate ? await candidate.read() : candidate;
    if ('provenance' in imported) {
      for (const alias of imported.provenance.aliases ?? []) keys.add(aliasKey(alias));
    }
  }
  async function addAll(): Promise<void> {
    for await (const candidate of candidates) await add(candidate).catch(() => {});
  }
  await addAll().catch(() => {});
  return keys;
}
