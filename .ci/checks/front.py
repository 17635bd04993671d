"""Drives the Fireweed kernel with Jupyter's own client. Run it in a folder from which "fireweed" can be imported."""
import json, os, signal, subprocess, time, unittest
from jupyter_client.manager import start_new_kernel

PATIENCE = 120
ENDLESS_RUN = """import { createSimulation, defineModule, z } from "fireweed";
const tally = defineModule({ name: "tally", outputs: { total: z.number() }, events: {
  init({ outputs, schedule }) { outputs.total = 0; schedule("add", { after: 1 }); },
  add({ outputs, schedule }) { outputs.total++; schedule("add", { after: 1 }); },
} });
const sim = await createSimulation({ times: { start: 0, end: 1e12 }, modules: [tally] });"""


class Kernel:
    def __init__(self, name="fireweed"):
        self.manager, self.client = start_new_kernel(kernel_name=name, startup_timeout=300)
        self.published, self.replies = [], {}

    def close(self):
        self.client.stop_channels()
        self.manager.shutdown_kernel()

    def wait_for(self, request, wanted):
        """The first message about a request that is wanted, whether it has come or is yet to."""
        for place in range(10**9):
            if place == len(self.published):
                self.published.append(self.client.get_iopub_msg(timeout=PATIENCE))
            message = self.published[place]
            if message["parent_header"].get("msg_id") == request and wanted(message):
                return message["content"]

    def wait_for_text(self, request, text):
        return self.wait_for(request, lambda m: m["msg_type"] != "execute_input" and text in json.dumps(m["content"]))

    def reply(self, request):
        while request not in self.replies:
            message = self.client.get_shell_msg(timeout=PATIENCE)
            self.replies[message["parent_header"].get("msg_id")] = message["content"]
        return self.replies[request]

    def outcome(self, request):
        """A cell's status, and all the text that it showed before the kernel fell idle."""
        status = self.reply(request)["status"]
        self.wait_for(request, lambda message: message["content"].get("execution_state") == "idle")
        shown = [m["content"] for m in self.published if m["parent_header"].get("msg_id") == request]
        parts = [c.get("text") or c.get("data", {}).get("text/plain") or "\n".join(c.get("traceback", [])) for c in shown]
        return status, "".join(parts).strip()

    def run(self, code):
        return self.outcome(self.client.execute(code))

    def completions(self, code):
        """The cursor is at the bar."""
        return self.reply(self.client.complete(code.replace("|", ""), code.index("|")))["matches"]

    def help(self, code):
        return self.reply(self.client.inspect(code.replace("|", ""), code.index("|")))["data"].get("text/plain", "")


class Cells(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.kernel = Kernel()
        cls.addClassCleanup(cls.kernel.close)

    def fails(self, code, *words):
        status, text = self.kernel.run(code)
        self.assertEqual(status, "error", text)
        for word in words:
            self.assertIn(word, text)
        return text

    def stop(self, code, presses=1):
        """Presses Stop on a cell that has another queued behind it, and returns what the cell showed."""
        kernel = self.kernel
        cell, queued = kernel.client.execute(code), kernel.client.execute("1")
        kernel.wait_for(cell, lambda message: message["msg_type"] in ("stream", "display_data"))
        kernel.manager.interrupt_kernel()
        if presses == 2:
            kernel.wait_for_text(cell, "press Stop again")
            kernel.manager.interrupt_kernel()
        status, text = kernel.outcome(cell)
        self.assertEqual([status, kernel.outcome(queued)[0]], ["error", "aborted"])
        self.assertEqual(kernel.run("await new Promise((done) => setTimeout(done, 5, 42))"), ("ok", "42"))
        return text

    def test_a_syntax_error_is_shown_with_its_line_and_nothing_runs(self):
        self.fails("globalThis.ran = 1;\nconst a = (1 + ;", "SyntaxError: Line 2", "const a = (1 + ;\n" + " " * 19 + "^")
        self.assertEqual(self.kernel.run("typeof ran"), ("ok", '"undefined"'))
        self.fails("const without;", "SyntaxError")
        self.fails("f() = 1 = 2", "SyntaxError")

    def test_what_deno_accepts_is_not_refused(self):
        self.assertEqual(self.kernel.run("{ a: 1, b: 2 }"), ("ok", "{ a: 1, b: 2 }"))
        self.assertEqual(self.kernel.run("await (await Promise.resolve([<number> 7]))[0]"), ("ok", "7"))
        self.assertEqual(self.kernel.run("String(async () => await 1).includes('fireweed')"), ("ok", "false"))
        self.assertEqual(self.kernel.run('import { Grid, type Raster } from "fireweed"; 1'), ("ok", "1"))
        self.assertEqual(self.kernel.run(""), ("ok", ""))

    def test_a_wrong_import_names_the_cure(self):
        self.fails('import { nrvStudy } from "fireweed";', 'import it from "fireweed/modules"')
        self.fails('import { plotRaster as p } from "fireweed/modules";', 'import it from "fireweed"')
        self.fails('import { Landscape } from "fireweed";', 'import it from "fireweed/modules"')
        self.fails('1;\nimport { plotRastr } from "fireweed";', "Line 2", 'did you mean "plotRaster"?')
        self.fails('import fw from "fireweed";', "import * as fw")
        self.fails('import { readFiles } from "node:fs";', '"node:fs" has no "readFiles"')
        self.fails('import { a } from "./absent.ts";', "absent.ts")
        self.fails("syntheticLandscape()", 'import { syntheticLandscape } from "fireweed/modules"')

    def test_a_refused_input_has_no_stack_and_any_thrown_value_is_shown(self):
        self.assertNotIn("  at ", self.fails('import { createGrid } from "fireweed"; createGrid({})', "rows must be"))
        self.fails('throw "only words"', "only words")

    def test_a_value_that_cannot_be_shown_fails_its_cell(self):
        self.fails('import { createFigure } from "fireweed"; createFigure({ data: [], layout: { width: 1 } })', "pixels")
        self.assertEqual(self.kernel.run("1"), ("ok", "1"))

    def test_an_error_aborts_the_queued_cells_unless_the_client_says_otherwise(self):
        kernel = self.kernel
        for first in ["throw new Error('no')", "const = 1", 'import { no } from "fireweed"']:
            cells = [kernel.client.execute(code) for code in [first, "globalThis.went = 1", "2"]]
            self.assertEqual([kernel.outcome(cell)[0] for cell in cells], ["error", "aborted", "aborted"])
            self.assertEqual(kernel.run("typeof went"), ("ok", '"undefined"'))
        cells = [kernel.client.execute(code, stop_on_error=False) for code in ["throw 1", "2"]]
        self.assertEqual([kernel.outcome(cell)[0] for cell in cells], ["error", "ok"])

    def test_stop_pauses_a_run_which_can_go_on(self):
        self.assertEqual(self.kernel.run(ENDLESS_RUN)[0], "ok")
        self.assertIn("Stopped", self.stop("await sim.run();"))
        code = "const paused = sim.time; await sim.run({ until: paused + 10 }); sim.objects.total - paused"
        self.assertEqual(self.kernel.run(code), ("ok", "10"))

    def test_a_stopped_study_keeps_its_replicates_while_another_finishes(self):
        kernel = self.kernel
        kernel.run("""import { nrvStudy, syntheticLandscape as madeUp } from "fireweed/modules";
const forest = madeUp();
const study = (replicates, seed, onProgress?) =>
  nrvStudy({ landscape: forest, years: 10, replicates, seed }, { workers: 1, onProgress });
let told = false;""")
        tell = "({ done, total }) => { if (!told && done / total > 0.3) { told = true; console.log('well begun'); } }"
        cell = kernel.client.execute(f"await study(10, 1, {tell})")
        kernel.wait_for_text(cell, "well begun")
        kernel.manager.interrupt_kernel()
        self.assertIn("Stopped", kernel.outcome(cell)[1])
        self.assertEqual(kernel.run("await study(1, 2); 0")[0], "ok")
        notice = kernel.wait_for_text(kernel.client.execute("await study(10, 1); 0"), "Taking up")
        self.assertEqual(notice["name"], "stdout")
        self.assertEqual(kernel.run("1"), ("ok", "1"))

    def test_stop_ends_waits_and_loops_of_the_users_own(self):
        for code in ["await new Promise((done) => setTimeout(done, 1e6))", "for (;;) await 0;", "for (;;);"]:
            self.assertIn("Stopped", self.stop("console.log('go'); " + code))
        busy = "await new Promise((done) => setTimeout(done, 5)); console.log('go'); for (;;);"
        self.assertIn("broken off", self.stop(busy, presses=2))

    def test_stop_leaves_an_idle_kernel_as_it_is(self):
        self.kernel.run("const kept = 5;")
        self.kernel.manager.interrupt_kernel()
        self.kernel.manager.signal_kernel(signal.SIGINT)
        time.sleep(0.5)
        self.assertEqual(self.kernel.run("await kept"), ("ok", "5"))

    def test_completion_of_options_fields_and_imports(self):
        kernel = self.kernel
        kernel.run('import * as fw from "fireweed"; const map = fw.createRaster(fw.createGrid({ rows: 2, cols: 2 }), 1);')
        self.assertEqual(kernel.completions("fw.plotRaster(map, { pal|"), ["palette"])
        self.assertEqual(kernel.completions('"🔥"; map.grid.cellW|'), ["cellWidth"])
        self.assertIn("nrvStudy", kernel.completions('import { nrv| } from "fireweed/modules";'))
        self.assertEqual(kernel.completions('import {} from "fireweed/|'), ["fireweed/modules"])
        self.assertEqual(kernel.completions('fw.createSimulation({ plots: { to: "fig|" } })'), ["figures"])
        kernel.run("const map = { other: 1 }, parsed = JSON.parse('{\"hectares\": 1}');")
        self.assertEqual(kernel.completions("map.|"), ["other"])
        self.assertEqual(kernel.completions("parsed.hec|"), ["hectares"])

    def test_help_gives_the_comment_and_the_options_even_while_a_cell_runs(self):
        kernel = self.kernel
        kernel.run('import { nrvStudy } from "fireweed/modules";')
        cell = kernel.client.execute("await new Promise((done) => setTimeout(done, 1e6))")
        self.addCleanup(kernel.manager.interrupt_kernel)  # After a failure, the other tests would wait for it.
        for code in ["nrvStu|dy", "await nrvStudy(|", "nrvStudy({ years: 1, | })"]:
            for words in ["natural range of variation", "`replicates?: number`"]:
                self.assertIn(words, kernel.help(code))
        self.assertEqual(kernel.help("1 + |"), "")
        kernel.manager.interrupt_kernel()
        self.assertEqual(kernel.outcome(cell)[0], "error")

    def test_a_type_mistake_is_a_warning_and_the_cell_runs(self):
        kernel = self.kernel
        kernel.run("const fire = { areaHa: 3 }; let count = 0;")
        clean = kernel.client.execute("count = [1].map((x) => x).length;")
        cell = kernel.client.execute("console.log('ran');\nfire.areaha")
        self.assertEqual(kernel.outcome(cell)[0], "ok")
        warning = kernel.wait_for_text(cell, "Warning, line 2")
        self.assertIn("Did you mean 'areaHa'?", warning["data"]["text/plain"])
        self.assertEqual(kernel.outcome(clean), ("ok", "1"))

    def test_no_output_comes_after_its_cell_and_cells_are_counted(self):
        counts = []
        for i in range(100):
            cell = self.kernel.client.execute(f"console.log({i}); {i}")
            self.assertEqual(self.kernel.outcome(cell), ("ok", f"{i}\n{i}"))
            counts.append(self.kernel.reply(cell)["execution_count"])
        self.assertEqual(counts, list(range(counts[0], counts[0] + 100)))

    def test_a_cell_can_ask_its_user(self):
        cell = self.kernel.client.execute('prompt("Years?")', allow_stdin=True)
        self.assertIn("Years?", self.kernel.client.get_stdin_msg(timeout=PATIENCE)["content"]["prompt"])
        self.kernel.client.input("100")
        self.assertEqual(self.kernel.outcome(cell), ("ok", '"100"'))


class Deaths(unittest.TestCase):
    def test_when_one_process_dies_all_end_and_jupyter_can_restart(self):
        kernel = Kernel()
        self.addCleanup(kernel.close)
        for victim in ["Deno", "front"]:
            deno, front = json.loads(kernel.run("console.log(JSON.stringify([Deno.pid, Deno.ppid]))")[1])
            ids = {"Deno": deno, "front": front}
            kernel.wait_for_text(kernel.client.execute("console.log('go'); for (;;);"), "go")
            os.kill(ids[victim], signal.SIGKILL)
            deadline = time.monotonic() + 30
            while kernel.manager.is_alive() or any(map(is_running, ids.values())):
                self.assertLess(time.monotonic(), deadline, f"a process outlived the {victim}")
                time.sleep(0.1)
            kernel.manager.restart_kernel(now=True)
            kernel.client.wait_for_ready(PATIENCE)
        self.assertEqual(kernel.run("1 + 1"), ("ok", "2"))


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout.strip()
    return state != "" and not state.startswith("Z")


if __name__ == "__main__":
    unittest.main()
