import { formatTime } from '#core/time';
import type { ComponentChildren, VNode } from 'preact';
import { Layout } from '../parts/layout.js';
import { LocalTime } from '../parts/local-time.js';
import { useSite } from '../site-context.js';
import { AdminSections, SectionPages } from './navigation.js';

interface Titled {
  title: string;
  children: ComponentChildren;
}

export function AdminLayout({ title, head, children }: Titled & { head?: ComponentChildren }): VNode {
  const { urls } = useSite();
  return (
    <Layout
      title={title}
      head={[<AdminHead />, head]}
      kind="admin"
      navigation={<AdminSections />}
      footer={<a href={urls.to('/admin/logout')}>Sign out</a>}
    >
      <SectionPages />
      {children}
    </Layout>
  );
}

/** A page that asks one thing. */
export function Dialog({ title, children }: Titled): VNode {
  return (
    <Layout title={title} head={<AdminHead />} kind="dialog" navigation={null} footer={null}>
      <h1>{title}</h1>
      {children}
    </Layout>
  );
}

function AdminHead(): VNode {
  return (
    <>
      <meta name="robots" content="noindex" />
      <link rel="stylesheet" href={useSite().assets.href('admin.css')} />
    </>
  );
}

interface FormProps {
  /** A path of this site. */
  action: string;
  children: ComponentChildren;
  class?: string;
  hidden?: boolean;
  autocomplete?: 'off';
  enctype?: 'multipart/form-data';
  [data: `data-${string}`]: string | undefined;
}

export function Form({ action, children, ...attributes }: FormProps): VNode {
  const { urls, formToken } = useSite();
  return (
    <form method="post" action={urls.to(action)} {...attributes}>
      {formToken && <input type="hidden" name="csrf" value={formToken} />}
      {children}
    </form>
  );
}

/** A button that does one thing, to the thing that `id` names. */
export function Action({ action, id, children }: { action: string; id?: string; children: string }): VNode {
  return (
    <Form action={action} class="action">
      {id && <input type="hidden" name="id" value={id} />}
      <button type="submit">{children}</button>
    </Form>
  );
}

export function Field({ label, children }: { label: string; children: ComponentChildren }): VNode {
  return (
    <label class="field">
      <span>{label}</span>
      {children}
    </label>
  );
}

export function Notice({ error, text }: { error?: string; text?: string }): VNode | null {
  if (error) {
    return (
      <p class="notice error" role="alert">
        {error}
      </p>
    );
  }
  return text ? (
    <p class="notice" role="status">
      {text}
    </p>
  ) : null;
}

/** A list of things that each have a button, or a word on why there are none. */
export function Rows({ empty, children }: { empty: string; children: VNode[] }): VNode {
  return children.length > 0 ? <ul class="rows">{children}</ul> : <p class="hint">{empty}</p>;
}

export function Instant({ at }: { at: number }): VNode {
  return <LocalTime time={formatTime(at, useSite().settings.timeZone)} />;
}

export function Stylesheet({ name }: { name: string }): VNode {
  return <link rel="stylesheet" href={useSite().assets.href(name)} />;
}

export function Script({ name }: { name: string }): VNode {
  return <script type="module" src={useSite().assets.href(name)} />;
}
