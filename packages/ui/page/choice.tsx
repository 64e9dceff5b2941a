import type { VNode } from "preact";

interface Props {
  readonly label: string;
  readonly name: string;
  /** The empty one reads "none". */
  readonly options: readonly string[];
  readonly value: string;
  onChange(value: string): void;
}

export function Choice({ label, name, options, value, onChange }: Props): VNode {
  return (
    <label>
      {label}
      <select name={name} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
        {options.map((option) => (
          <option key={option} value={option}>
            {option || "none"}
          </option>
        ))}
      </select>
    </label>
  );
}
