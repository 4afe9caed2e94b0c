/** Makes a server's process answer each message with the CPU time that it has used, and end with its parent. */
export function reportCpu() {
  process.on('message', () => {
    const { user, system } = process.cpuUsage();
    process.send({ cpuMs: (user + system) / 1000 });
  });
  process.on('disconnect', () => process.exit());
}
