import { useKeys } from '../../components/index.js';

/** j and k move the focus through the elements marked `data-hit`. */
export function useHitKeys(): void {
  const move = (by: number) => (): void => {
    const hits = [...document.querySelectorAll<HTMLElement>('[data-hit]')];
    const at = hits.findIndex((hit) => hit.closest('li, tr')?.contains(document.activeElement));
    const next = hits[at < 0 ? 0 : at + by];
    next?.focus({ preventScroll: true });
    next?.closest('li, tr')?.scrollIntoView({ block: 'nearest' });
  };
  useKeys({ j: move(1), k: move(-1) });
}
