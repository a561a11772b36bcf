// The fields that the first run and the settings share.
import { knownLanguages, languageName, type Settings } from '#config';
import type { VNode } from 'preact';
import { useSite } from '../site-context.js';
import { Field, Script } from './controls.js';

/** Languages whose dates or strings differ by region or script. */
const VARIANTS = ['en-GB', 'pt-BR', 'pt-PT', 'zh-Hant'];

/** Says that the environment sets a value, so that it cannot be changed here. */
export function FixedHint({ by }: { by?: string }): VNode | null {
  if (!by) return null;
  return (
    <p class="hint fixed">
      Fixed by <code>{by}</code> on the server.
    </p>
  );
}

interface TextFieldProps {
  label: string;
  name: string;
  value: string;
  /** The setting that fixes it. */
  fixedBy?: string;
  placeholder?: string;
  autocomplete?: string;
}

export function TextField({ label, fixedBy, ...attributes }: TextFieldProps): VNode {
  return (
    <div>
      <Field label={label}>
        <input type="text" {...attributes} disabled={Boolean(fixedBy)} dir="auto" />
      </Field>
      <FixedHint by={fixedBy} />
    </div>
  );
}

export function LanguageField({ value }: { value: string }): VNode {
  const tags = [...new Set([...knownLanguages(), ...VARIANTS, value])];
  const options = tags.map((tag): [string, string] => [tag, languageName(tag, 'en') ?? tag]);
  options.sort(([, a], [, b]) => a.localeCompare(b));
  return (
    <Choice label="Language for readers" name="language" setting="language" value={value} options={options} />
  );
}

/** A script offers the device's own zone, and chooses it where the owner has chosen none. */
export function TimeZoneField({ value, isUnchosen }: { value: string; isUnchosen?: boolean }): VNode {
  const zones = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone'), value])];
  const options = zones.map((zone): [string, string] => [zone, zone.replaceAll('_', ' ')]);
  return (
    <div data-time-zone={isUnchosen ? 'choose' : 'offer'}>
      <Choice label="Time zone" name="timezone" setting="timeZone" value={value} options={options} />
      <Script name="time-zone.js" />
    </div>
  );
}

export function PhotoField(): VNode {
  return (
    <Field label="Your photo">
      <input type="file" name="file" accept="image/*,.heic" />
    </Field>
  );
}

interface ChoiceProps {
  label: string;
  name: string;
  setting: keyof Settings['fixedBy'];
  value: string;
  options: [value: string, label: string][];
}

function Choice({ label, name, setting, value, options }: ChoiceProps): VNode {
  const fixedBy = useSite().settings.fixedBy[setting];
  return (
    <div>
      <Field label={label}>
        <select name={name} disabled={Boolean(fixedBy)}>
          {options.map(([option, text]) => (
            <option value={option} selected={option === value}>
              {text}
            </option>
          ))}
        </select>
      </Field>
      <FixedHint by={fixedBy} />
    </div>
  );
}
