import { attachmentsOf, RESPONSE_PROPERTIES, withoutHiddenPlace, type Note } from '#core/notes';
import { textOf, valuesOf } from '#core/properties';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { lookUp } from '../strings/catalogue.js';
import type { Strings } from '../strings/en.js';
import { Reference } from './reference.js';

const SUBJECT = /^([a-z]+-of|item|rating|ate|drank|ingredient|instructions|yield|weight|workout|itinerary)$/;
/** The properties that other parts of an entry show. */
const SHOWN_ELSEWHERE =
  /^(name|summary|description|featured|rsvp|start|end|checkin|location|photo|video|audio)$/;
const BOOKKEEPING =
  /^(p3k-.*|url|uid|q|content|category|syndication|location-visibility|progress|read-status)$|[^a-z0-9-]/;
const MAX_OTHERS = 20;

/** What a post is about, such as a book or a workout, with a line for each. */
export function Subjects({ note }: { note: Note }): VNode {
  const { strings, urls } = useSite();
  const progress = textOf(['read-status', 'progress'].flatMap((name) => valuesOf(note.properties, name))[0]);
  return (
    <>
      {subjectsOf(note, urls.home).map((name) =>
        valuesOf(note.properties, name).map((value) => (
          <p class="context subject-line">
            {labelOf(name, progress, strings)} <Reference property={name} value={value} />
          </p>
        )),
      )}
    </>
  );
}

/**
 * Unknown properties stay off the page, since an app may keep things there that are not for readers. But a post
 * that has nothing else is about those.
 */
function subjectsOf(note: Note, home: string): string[] {
  const names = Object.keys(withoutHiddenPlace(note).properties);
  const isResponse = (name: string): boolean => RESPONSE_PROPERTIES.some((other) => other === name);
  const isBlank =
    note.content.trim() === '' &&
    attachmentsOf(note, home).length === 0 &&
    !names.some((name) => SUBJECT.test(name) || SHOWN_ELSEWHERE.test(name) || isResponse(name));
  if (isBlank) return names.filter((name) => !BOOKKEEPING.test(name)).slice(0, MAX_OTHERS);
  return names.filter((name) => SUBJECT.test(name) && !isResponse(name));
}

/** Apps say how far along somebody is with `read-status`, or with `progress`. */
function labelOf(name: string, progress = '', strings: Strings): string {
  const label =
    lookUp(strings.subjects, name) ??
    `${name.charAt(0).toUpperCase()}${name.slice(1).replace(/-of$/, '').replaceAll('-', ' ')}:`;
  if (!lookUp(strings.wanted, name)) return label;
  if (/^(to-|want)/.test(progress)) return lookUp(strings.wanted, name) ?? label;
  if (/^(started|reading|watching|listening|playing|currently)/.test(progress)) {
    return lookUp(strings.started, name) ?? label;
  }
  return /^(stopped|abandoned|did-not-finish)/.test(progress) ? strings.post.notFinished : label;
}
