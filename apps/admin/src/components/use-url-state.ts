import { useNavigate, useSearchParams } from 'react-router';

/** Like `useState`, in a parameter of the URL. It is left out while it has its `fallback`. */
export function useUrlState<Value extends string = string>(
  name: string,
  fallback: NoInfer<Value>,
): [Value, (value: Value, options?: { push?: boolean }) => void] {
  const [parameters] = useSearchParams();
  const navigate = useNavigate();
  const set = (value: Value, { push = false } = {}): void => {
    // Reads `location` and not the router's state, so that two changes in one event both take
    // effect.
    const next = new URLSearchParams(location.search);
    if (value === fallback) next.delete(name);
    else next.set(name, value);
    void navigate({ pathname: location.pathname, search: next.toString() }, { replace: !push });
  };
  return [(parameters.get(name) as Value | null) ?? fallback, set];
}
