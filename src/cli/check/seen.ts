/** Notes a pair, and says whether it is new. */
export function isFirstTime<Key, Value>(
  seen: Map<Key, Set<Value>>,
  key: Key,
  value: Value,
): boolean {
  const values = seen.get(key) ?? new Set();
  if (values.has(value)) return false;
  seen.set(key, values.add(value));
  return true;
}
