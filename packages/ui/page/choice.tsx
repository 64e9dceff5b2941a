import type { VNode } from "preact";

interface Props {
  readonly label: string;
  readonly name: string;
  /** The empty one reads "none". */
  readonly options: readonly string[];
  /** What to call the options that are not shown as they are. */
  readonly titles?: Readonly<Record<string, string>>;
  readonly value: string;
  onChange(value: string): void;
}

export function Choice({ label, name, options, titles, value, onChange }: Props): VNode {
  return (
    <label>
      {label}
      <select name={name} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map((option) => (
          <option key={option} value={option}>
            {titles?.[option] ?? (option || "none")}
          </option>
        ))}
      </select>
    </label>
  );
}
