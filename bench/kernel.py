"""Times the Fireweed kernel beside Deno's own. In a clone: JUPYTER_PATH=. python bench/kernel.py"""
import statistics, time
from jupyter_client.manager import start_new_kernel

IMPORTS = 'import * as fw from "fireweed"; import { nrvStudy } from "fireweed/modules";'
CELLS = ["const a = 1 + 1; a", 'import { createGrid } from "fireweed"; await createGrid({ rows: 2, cols: 2 })']
QUESTIONS = ["nrvStudy({ ", "fw.createSimulation({ ", "fw.plotRaster("]


def median_ms(work, times):
    def once():
        time.sleep(0.3)  # As a typist would pause.
        started = time.perf_counter()
        work()
        return 1000 * (time.perf_counter() - started)

    return round(statistics.median(once() for _ in range(times)))


for name in ["deno", "fireweed"]:
    manager, client = start_new_kernel(kernel_name=name, startup_timeout=300)
    run = lambda code: client.execute_interactive(code, output_hook=lambda message: None, timeout=300)
    run(IMPORTS)
    client.inspect("nrvStudy", reply=True, timeout=300)
    print(name, "cells, ms:", [median_ms(lambda: run(code), 15) for code in CELLS])
    if name == "fireweed":
        for what, ask in {"help": client.inspect, "completion": client.complete}.items():
            print(what, "ms:", [median_ms(lambda: ask(code, reply=True), 5) for code in QUESTIONS])
    client.stop_channels()
    manager.shutdown_kernel()
