import type { VNode } from 'preact';
import type { MenuItem } from '../menu.js';
import { useSite } from '../site-context.js';
import { Field } from './controls.js';

/** Each row sends `place`, `label` and `url`. `show` and `up` name rows by their position. */
export function MenuFields({ items }: { items: MenuItem[] }): VNode {
  return (
    <>
      <ul class="rows menu-rows">
        {items.map((item, i) => (
          <li>
            {item.place ? <PlaceFields item={item} position={i} /> : <LinkFields item={item} />}
            {i > 0 && (
              <button type="submit" name="up" value={i} aria-label={`Move ${item.label} up`}>
                ↑
              </button>
            )}
          </li>
        ))}
        <li>
          <LinkFields />
        </li>
      </ul>
      <p class="hint">New pages join the menu by themselves. To remove a link, empty its two fields.</p>
    </>
  );
}

function PlaceFields({ item, position }: { item: MenuItem; position: number }): VNode {
  return (
    <div>
      <input type="hidden" name="place" value={item.place} />
      <input type="hidden" name="label" value={item.label} />
      <input type="hidden" name="url" value="" />
      <label class="choice">
        <input type="checkbox" name="show" value={position} checked={!item.isHidden} />{' '}
        <bdi>{item.label}</bdi>
      </label>
    </div>
  );
}

function LinkFields({ item }: { item?: MenuItem }): VNode {
  const { home } = useSite().urls;
  // As a path, so that the link moves with the site.
  const url = item?.url.startsWith(home) ? item.url.slice(home.length - 1) : item?.url;
  return (
    <div class="link-fields">
      <input type="hidden" name="place" value="" />
      <Field label={item ? 'Label' : 'New link'}>
        <input type="text" name="label" value={item?.label} dir="auto" />
      </Field>
      <Field label={item ? 'Address' : 'Its address'}>
        <input type="text" name="url" value={url} inputmode="url" autocapitalize="none" />
      </Field>
    </div>
  );
}
