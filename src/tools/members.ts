/** Whether a prototype has members worth copying: it is not `Object.prototype` of any realm. */
const lendsMembers = (prototype: unknown): prototype is object =>
  !!prototype && !!Object.getPrototypeOf(prototype);

/**
 * A class instance as a plain object, with the methods and getters that spreading it would drop.
 * A plain object is given back as it is.
 * @param binds Whether its functions keep the instance as `this`.
 */
export function membersOf<Value extends object>(value: Value, binds: boolean): Value {
  if (!lendsMembers(Object.getPrototypeOf(value))) return value;
  const members: Record<string, unknown> = {};
  for (let from: unknown = value; lendsMembers(from); from = Object.getPrototypeOf(from)) {
    for (const name of Object.getOwnPropertyNames(from)) {
      if (name === 'constructor' || Object.hasOwn(members, name)) continue;
      const member: unknown = Reflect.get(value, name);
      members[name] =
        binds && typeof member === 'function' ? Object.assign(member.bind(value), member) : member;
    }
  }
  return members as Value;
}
