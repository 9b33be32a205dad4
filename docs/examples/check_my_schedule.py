"""Check my schedule: a table with headings of its own, against a shop in the classic format."""

from pathlib import Path

import shopbench
from shopbench.gantt import write_gantt

Path("shop.fjs").write_text("2 2\n2  1 1 3  2 1 4 2 2\n1  1 2 4\n")
Path("mine.csv").write_text("lot,op,machine,start,end\n1,1,1,0,3\n1,2,2,3,5\n2,1,2,0,4\n")

instance = shopbench.read_instance("shop.fjs")
solution = shopbench.read_solution("mine.csv", instance, column={"job": "lot"})
report = shopbench.check(instance, solution)
print(report)
for violation in report.violations:
    print(violation.message)
write_gantt(instance, solution, "mine.pdf")
