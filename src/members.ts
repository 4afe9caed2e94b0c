/**
 * An object's members in a plain object, with the methods and getters of its class, which spreading would drop.
 * @param binds Whether those methods keep the original as `this`.
 */
export function membersOf<Value extends object>(value: Value | undefined, binds?: boolean): Value {
  const members = { ...value } as Record<string, unknown>;
  // It stops short of `Object.prototype`, of whichever realm.
  for (
    let from: unknown = value;
    (from &&= Object.getPrototypeOf(from)) && Object.getPrototypeOf(from);
  ) {
    for (const name of Object.getOwnPropertyNames(from)) {
      const member: unknown = value![name as keyof Value];
      if (name !== 'constructor')
        members[name] ??= binds && typeof member === 'function' ? member.bind(value) : member;
    }
  }
  return members as Value;
}
