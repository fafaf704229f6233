"""How soon the workbench follows a change: workbench_change.py TRADES PARTICIPANTS.

It makes changes in Chromium, one on top of the other, and times each from the key to the painted
figures, and to their causes. CPU time is counted up to the causes, and needs Linux. The last line
is the seconds to the figures, for the slowest kind of change.
"""

import os
import shutil
import statistics
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import CDPSession, Page, sync_playwright

CHANGES = {
    "parameters.vat_standard": ("Value", ["22%", "23%", "24%"]),
    "deadlines.debtor_payment": ("Working day", ["12", "13", "14"]),
    "tables.purchase_vat_code": ("reduced: Result", ["V1", "V3", "V4"]),
    "parameters.spot_fee_second": ("Value (EUR/MWh)", ["0.05", "0.06", "0.07"]),
}
# The page times itself, since looking at it from outside would slow it down.
STOPWATCH = """() => {
  const status = document.querySelector("aside .status");
  window.answered = new Promise((resolve) => {
    document.addEventListener("input", () => {
      const start = performance.now(), times = [];
      new MutationObserver((_, observer) => {
        const state = status.dataset.state;
        if (state === "working") return;
        if (state !== "causeless") observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => {
          times.push((performance.now() - start) / 1000);
          if (state !== "causeless") resolve([times[0], times.at(-1)]);
        }));
      }).observe(status, { attributeFilter: ["data-state"] });
    }, { once: true, capture: true });
  });
}"""


def cpu_seconds(server: int, tab: CDPSession) -> list[float]:
    """Those of the page, of the server, and of its children together."""
    metrics = {
        each["name"]: each["value"] for each in tab.send("Performance.getMetrics")["metrics"]
    }
    own = children = 0.0
    for file in Path("/proc").glob("[0-9]*/stat"):
        try:
            fields = file.read_text().rpartition(")")[2].split()
        except OSError:
            continue
        seconds = (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")
        own += seconds * (int(file.parent.name) == server)
        children += seconds * (int(fields[1]) == server)
    return [metrics["ThreadTime"], own, children]


def wait_for_examples(page: Page) -> None:
    page.locator(".results:not([inert]) .examples").filter(has_not_text="Running").wait_for()


def measure(page: Page, server: int) -> float:
    tab = page.context.new_cdp_session(page)
    tab.send("Performance.enable")
    wait_for_examples(page)
    print("| Change | Figures | Causes | CPU: page | Server | Runs |")
    print("|---|---|---|---|---|---|")
    slowest = 0.0
    for rule, (label, values) in CHANGES.items():
        page.get_by_label("Search the rules").fill(rule)
        page.locator(f'[data-rule="{rule}"]').click()
        page.locator(".editor code", has_text=rule).wait_for()
        page.get_by_label("Search the rules").fill("")
        field, taken = page.locator(f'input[aria-label="{label}"]'), []
        for value in values:
            field.select_text()
            page.wait_for_timeout(300)
            page.evaluate(STOPWATCH)
            before = cpu_seconds(server, tab)
            page.keyboard.insert_text(value)
            seconds = page.evaluate("window.answered")
            after = cpu_seconds(server, tab)
            if (status := page.locator("aside .status").inner_text()) != "Up to date":
                sys.exit(f"{rule} at {value} gave '{status}'.")
            taken.append([*seconds, *(b - a for a, b in zip(before, after, strict=True))])
        medians = [statistics.median(column) for column in zip(*taken, strict=True)]
        print(f"| {rule} |", *(f"{each:.2f} |" for each in medians), flush=True)
        slowest = max(slowest, medians[0])
    return slowest


def main() -> None:
    trades, participants = (Path(each).resolve() for each in sys.argv[1:])
    command = [sys.executable, "-m", "settle_cli", "workbench", "--no-browser"]
    command += ["--rulebook=tr08-rev5", f"--trades={trades}", f"--participants={participants}"]
    with (
        TemporaryDirectory() as folder,
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server,
        sync_playwright() as playwright,
    ):
        try:
            assert server.stdout
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(300_000)
            page.goto(server.stdout.readline().strip())
            print(f"{measure(page, server.pid):.3f}")
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
