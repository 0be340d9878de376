import { useEffect, useEffectEvent } from 'react';

const TYPED_IN = 'textarea, select, input:not([type=checkbox], [type=radio]), dialog';

/**
 * Keyboard shortcuts, by `KeyboardEvent.key`. They are off while the user types, or a dialog is
 * open.
 */
export function useKeys(keys: Readonly<Record<string, (() => void) | undefined>>): void {
  const press = useEffectEvent((event: KeyboardEvent) => {
    const { key, target, ctrlKey, metaKey, altKey, defaultPrevented } = event;
    if (!keys[key] || ctrlKey || metaKey || altKey || defaultPrevented) return;
    const pressable = key === 'Enter' || key === ' ' ? ', a, button, input, summary' : '';
    if (target instanceof Element && target.closest(TYPED_IN + pressable)) return;
    event.preventDefault();
    keys[key]();
  });
  useEffect(() => {
    addEventListener('keydown', press);
    return () => removeEventListener('keydown', press);
  }, []);
}
