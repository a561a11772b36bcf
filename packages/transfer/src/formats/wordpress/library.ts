import { httpUrl } from '#core/properties';
import { readableXmlItems, type XmlElement } from '../xml-elements.js';
import { customField, typeOf } from './fields.js';

export interface Attachment {
  url: string;
  alt: string;
  /** As HTML. */
  caption?: string;
  /** Its place in its post's gallery. */
  order: number;
}

/** The attachments and reusable blocks of an export, which posts name only by their ids. */
export class Library {
  readonly attachments = new Map<string, Attachment>();
  /** The address of each file, by that of the page which WordPress made for it. */
  readonly filesByPage = new Map<string, string>();
  readonly blocks = new Map<string, string>();
  /** The hosts of the attachments, and those of WordPress.com. */
  mediaHosts?: RegExp;
  readonly #byPost = new Map<string, Attachment[]>();

  static async read(paths: string[]): Promise<Library> {
    const library = new Library();
    for (const path of paths) {
      for await (const item of readableXmlItems(path)) library.#add(item);
    }
    const hosts = new Set([...library.attachments.values()].map(({ url }) => new URL(url).hostname));
    const patterns = [...hosts].map((host) => host.replace(/\W/g, '\\$&'));
    library.mediaHosts = new RegExp(
      `^(${[...patterns, '.+\\.files\\.wordpress\\.com', 'i\\d\\.wp\\.com'].join('|')})$`,
    );
    return library;
  }

  attachedTo(postId = ''): Attachment[] {
    return (this.#byPost.get(postId) ?? []).toSorted((a, b) => a.order - b.order);
  }

  #add(item: XmlElement): void {
    const id = item.textOf('wp:post_id') ?? '';
    const type = typeOf(item);
    if (type === 'wp_block' && item.textOf('wp:status') === 'publish' && !item.textOf('wp:post_password')) {
      this.blocks.set(id, item.textOf('content:encoded') ?? '');
    }
    const url = type === 'attachment' && httpUrl(item.textOf('wp:attachment_url', 'guid'));
    if (!url || item.textOf('wp:status') === 'trash') return;
    const attachment = {
      url,
      alt: customField(item, '_wp_attachment_image_alt') ?? '',
      caption: item.textOf('excerpt:encoded'),
      order: Number(item.textOf('wp:menu_order') ?? 0),
    };
    this.attachments.set(id, attachment);
    this.filesByPage.set(item.textOf('link') ?? url, url);
    const parent = item.textOf('wp:post_parent') ?? '0';
    const siblings = this.#byPost.get(parent) ?? [];
    // A gallery without ids leaves out a private file.
    if (item.textOf('wp:status') !== 'private') siblings.push(attachment);
    this.#byPost.set(parent, siblings);
  }
}
