"""Backcast: ingest -> prorate -> back-calculate or fit -> aggregate -> figures -> report.

The config is config.yaml in the working folder, or the one named with --configfile.
"""


include: "workflow/rules/common.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/prorate.smk"
include: "workflow/rules/survey.smk"
include: "workflow/rules/backcalc.smk"
include: "workflow/rules/growth.smk"
include: "workflow/rules/life_history.smk"
include: "workflow/rules/productivity.smk"
include: "workflow/rules/fit.smk"
include: "workflow/rules/limits.smk"
include: "workflow/rules/projection.smk"
include: "workflow/rules/report.smk"


with stopping_on_problems():
    plan.commit()


rule all:
    default_target: True
    input:
        plan.targets(),
        rules.report.output,


onstart:
    plan.withdraw()


onsuccess:
    terminal.say_findings(project.results)
