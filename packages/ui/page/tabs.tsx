import type { ComponentChildren, VNode } from "preact";
import { useId } from "preact/hooks";

interface Props<Name extends string> {
  readonly label: string;
  readonly names: readonly Name[];
  readonly selected: Name;
  /** Short texts to show after the names, such as counts. */
  readonly notes?: Partial<Record<Name, string | number>>;
  /** The content of the selected tab. */
  readonly children: ComponentChildren;
  onSelect(name: Name): void;
}

/** A row of tabs above their panel. The row is one tab stop, and the arrow keys move within it. */
export function Tabs<Name extends string>(props: Props<Name>): VNode {
  const { label, names, selected, notes, children, onSelect } = props;
  const id = useId();
  const onKeyDown = (event: KeyboardEvent): void => {
    const at = names.indexOf(selected);
    const targets: Record<string, number> = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 };
    const target = targets[event.key];
    if (target === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    const tab = document.getElementById(`${id}-${names.at(target % names.length)}`);
    tab?.focus();
    tab?.click();
  };
  return (
    <>
      <div role="tablist" aria-label={label} onKeyDown={onKeyDown}>
        {names.map((name) => (
          <button
            type="button"
            role="tab"
            key={name}
            id={`${id}-${name}`}
            aria-controls={id}
            aria-selected={name === selected}
            tabIndex={name === selected ? 0 : -1}
            onClick={() => onSelect(name)}
          >
            {name} {notes?.[name] ? <small>{notes[name]}</small> : null}
          </button>
        ))}
      </div>
      <div role="tabpanel" id={id} aria-labelledby={`${id}-${selected}`}>
        {children}
      </div>
    </>
  );
}
