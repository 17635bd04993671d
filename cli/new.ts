import type { Command } from "commander";

export function addNewCommand(program: Command): void {
  const command = program.command("new")
    .description("Start a module, an indicator or a project, with a test that passes")
    .addHelpText(
      "after",
      "\nExamples:\n  fireweed new project my-forest\n  fireweed new module beetles --dir my-forest/modules",
    );
  const descriptions = {
    module: "Write a folder NAME with an example module, its test and its README",
    indicator: "Write a folder NAME with an example indicator for a study, its test and its README",
    project: "Write a folder NAME with a simulation, a module of its own and their tests",
  };
  for (const kind of ["module", "indicator", "project"] as const) {
    command.command(kind)
      .description(descriptions[kind])
      .argument("<NAME>", "a letter, then letters, digits, _ or -")
      .option("--dir <DIR>", "where to put the folder", ".")
      .addHelpText(
        "after",
        `\nExample:\n  fireweed new ${kind} ${
          { module: "beetles", indicator: "caribou", project: "my-forest" }[kind]
        }`,
      )
      .action(async (name: string, { dir }: { dir: string }) => {
        const { scaffold } = await import("./new/scaffold.ts");
        const { folder, files } = await scaffold(kind, name, dir);
        console.log(
          `Wrote ${folder}:\n${files.map((file) => `  ${file}\n`).join("")}Its README.md says what to run.`,
        );
      });
  }
}
