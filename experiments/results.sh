#!/usr/bin/env bash
# Makes the tables of docs/results.md: experiments/results.sh DATA_DIR [SECTION...]
# Finished and interrupted runs resume.
set -euo pipefail
data=$1
shift

table() {
  python -m experiments.reproduce --data_dir="$data" --output_dir=runs --flagfile="tables/$1" "${@:2}"
}

section_logic() {
  table logic
  table robustness
  table regulariser --table=logic_regulariser --sets=proofwriter,everyday
}
section_choices() { table multiple_choice; table qasc; table near_misses; }
section_binary() { table binary; table proofs; }
section_ablations() { table regulariser; table buffer; }
section_baselines() {
  table multiple_choice --table=adversarial --sets=task_1,binary --adversarial \
    --systems=baseline_t5,system_b,ruletaker
}
section_scratch() {
  for name in half_data denoising version_2; do
    table $name --models=scratch --output_dir=runs/scratch_tables --sets=binary,task_2 --systems=system_b
  done
}

[ $# -gt 0 ] || set -- logic choices binary ablations baselines
for section in "$@"; do "section_$section"; done
