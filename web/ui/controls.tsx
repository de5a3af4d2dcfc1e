import type { ComponentChildren, JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import * as v from 'valibot';
import { real } from '../../shared/settings.js';
import { termOf } from './glossary.js';

interface Control<T> {
  label: string;
  value: T;
  onChange(value: NoInfer<T>): void;
}

export function Slider(
  props: Control<number> & { min: number; max: number; step?: number; shown: string },
): JSX.Element {
  const { label, value, onChange, min, max, step = 1, shown } = props;
  const id = useId();
  return (
    <div class="slider" {...termOf(label)}>
      <label for={id}>{label}</label>
      <span aria-hidden="true">{shown}</span>
      <input
        id={id}
        type="range"
        min={min}
        max={max}
        step={step}
        value={value}
        aria-valuetext={shown}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
    </div>
  );
}

/** A slider over a list of values. Any other value shows at the nearest of them. */
export function Steps({
  steps,
  value,
  onChange,
  ...rest
}: Control<number> & { steps: number[]; shown: string }): JSX.Element {
  const gaps = steps.map((step) => Math.abs(step - value));
  return (
    <Slider
      {...rest}
      min={0}
      max={steps.length - 1}
      value={gaps.indexOf(Math.min(...gaps))}
      onChange={(place) => onChange(steps[place] ?? value)}
    />
  );
}

export function Select<T>({
  label,
  value,
  onChange,
  choices,
}: Control<T> & { choices: [value: NoInfer<T>, name: string][] }): JSX.Element {
  const id = useId();
  const all = choices.some(([choice]) => choice === value)
    ? choices
    : [...choices, [value, String(value)] as const];
  return (
    <div class="field" {...termOf(label)}>
      <label for={id}>{label}</label>
      <select
        id={id}
        onChange={(event) => onChange((all[event.currentTarget.selectedIndex] ?? [value])[0])}
      >
        {all.map(([choice, name], i) => (
          <option key={i} selected={choice === value}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}

/** Empty means null. A value that the schema refuses is explained, and not passed on. */
export function NumberField<T extends number | null>(
  props: Control<T> & { schema: v.GenericSchema<T>; placeholder?: string },
): JSX.Element {
  const { label, value, onChange, schema, placeholder } = props;
  const id = useId();
  const [draft, setDraft] = useState<{ text: string; over: T; problem?: string }>();
  const typed = draft?.over === value ? draft : undefined;
  const accept = (text: string): void => {
    const parsed = v.safeParse(
      schema,
      text.trim() === ''
        ? null
        : Number(text.replace('−', '-').replace(/^(-?\d*),(\d{1,2})$/, '$1.$2')),
    );
    setDraft(
      parsed.success
        ? undefined
        : { text, over: value, problem: `${label} ${parsed.issues[0].message}.` },
    );
    if (parsed.success) onChange(parsed.output);
  };
  return (
    <div class="field" {...termOf(label)}>
      <label for={id}>{label}</label>
      <input
        id={id}
        value={typed?.text ?? String(value ?? '')}
        placeholder={placeholder}
        aria-invalid={typed?.problem !== undefined}
        onInput={(event) => setDraft({ text: event.currentTarget.value, over: value })}
        onChange={(event) => accept(event.currentTarget.value)}
      />
      {typed?.problem && (
        <p class="problem" role="alert">
          {typed.problem}
        </p>
      )}
    </div>
  );
}

const MILLISECONDS = v.nullable(real(-1e6, 1e6));

/** Its value is in seconds. */
export function MillisecondField({
  value,
  onChange,
  ...rest
}: Control<number | null> & { placeholder: string }): JSX.Element {
  return (
    <NumberField
      {...rest}
      value={value === null ? null : Number((1000 * value).toPrecision(10))}
      schema={MILLISECONDS}
      onChange={(to) => onChange(to === null ? null : to / 1000)}
    />
  );
}

export function Toggle({
  isOn,
  onChange,
  children,
}: {
  isOn: boolean;
  onChange(isOn: boolean): void;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <button type="button" aria-pressed={isOn} {...termOf(children)} onClick={() => onChange(!isOn)}>
      {children}
    </button>
  );
}

export function Choice<T>({
  label,
  value,
  onChange,
  choices,
}: Control<T> & { choices: [value: NoInfer<T>, name: string][] }): JSX.Element {
  return (
    <fieldset class="joined" aria-label={label}>
      {choices.map(([choice, name]) => (
        <Toggle key={name} isOn={choice === value} onChange={() => onChange(choice)}>
          {name}
        </Toggle>
      ))}
    </fieldset>
  );
}

export function Swatch({ colour }: { colour: string }): JSX.Element {
  return <span class="swatch" style={{ background: colour }} />;
}

/** Wide tables scroll inside this, by keyboard too. */
export function Scroller({
  label,
  children,
}: {
  label: string;
  children: ComponentChildren;
}): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must take the focus
    <section class="scroller" tabIndex={0} aria-label={label}>
      {children}
    </section>
  );
}

export function FilePicker({
  onFiles,
  picksFolder = false,
  children,
}: {
  onFiles(files: File[]): void;
  picksFolder?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  return (
    <label class="button">
      {children}
      <input
        class="unseen"
        type="file"
        multiple
        {...(picksFolder && { webkitdirectory: true })}
        onChange={({ currentTarget: input }) => {
          onFiles([...(input.files ?? [])]);
          input.value = '';
        }}
      />
    </label>
  );
}
