// Scenarios and sets of zones are written to folders of their own names, on any system.

const FORBIDDEN = /[\\/:*?"<>|\p{Cc}]|^[. ]|[. ]$|^$/u;
const DEVICES = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;
const MAX_LENGTH = 64;

/** What is wrong with the names of some things of one kind, such as "scenario". */
export function folderNameProblems(kind: string, names: readonly string[], most: number): string[] {
  if (names.length > most) return [`there are ${names.length} ${kind}s, but the limit is ${most}; use fewer`];
  const folded = names.map((name) => name.normalize().toLowerCase());
  return names.flatMap((name, i) => {
    const subject = `the ${kind} ${JSON.stringify(name)}`;
    if (FORBIDDEN.test(name) || DEVICES.test(name) || name.length > MAX_LENGTH) {
      return `${subject} has a name that is no folder name on every system; use up to ${MAX_LENGTH} letters, ` +
        "digits, spaces, _ or -";
    }
    const first = folded.indexOf(folded[i]);
    return first < i
      ? `${subject} would share a folder with ${JSON.stringify(names[first])}; rename one`
      : [];
  });
}
