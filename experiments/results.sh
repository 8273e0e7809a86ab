#!/usr/bin/env bash
# Evaluates the starter, as in docs/results.md: experiments/results.sh DATA_DIR [SECTION...]
# Finished and interrupted runs resume.
set -euo pipefail
data=$1 sets=runs/sets
shift

derive() { python -m experiments.make_data --kind="$1" --output="$sets/$1.jsonl" "${@:2}"; }

# evaluate COMMAND LABEL FILES SYSTEM...
evaluate() {
  for system in "${@:4}"; do
    case $system in
      no_regulariser) flags=(--checkpoint=runs/no_regulariser "--name=System B, no regulariser") ;;
      baseline_t5 | ruletaker) flags=(--checkpoint=runs/baselines "--method=$system") ;;
      buffer_*) flags=("--flagfile=ablations/$system" "--name=System B, ${system/_/ }") ;;
      *) flags=("--flagfile=$system") ;;
    esac
    [ "$1" != binary ] || flags+=("--dev_data=${3/test/dev}")
    [ -z "${limit:-}" ] || flags+=("--limit=$limit")
    python -m "experiments.eval_$1" --data="$3" --output_dir="runs/results/$2-$system" "${flags[@]}"
  done
}

prontoqa=$(echo "$data"/prontoqa/{1,3,5}hop_test.json | tr ' ' ,)
proofwriter=$data/proofwriter/logic_lm_dev.json

logic() {
  evaluate verdicts everyday experiments/problems/everyday_test.jsonl "$@"
  evaluate verdicts prontoqa "$prontoqa" "$@"
  evaluate verdicts logic_lm "$data/prontoqa/logic_lm_5hop.json" "$@"
  evaluate verdicts proofwriter "$proofwriter" "$@"
}

near_misses() {
  derive near_misses --data="$data/entailmentbank/task_1/test.jsonl"
  limit=400 evaluate verdicts near_misses "$sets/near_misses.jsonl" "$@"
}

section_logic() {
  logic system_b base system_a
  for kind in unseen_nouns broken_chains; do
    derive $kind --data="$prontoqa"
    evaluate verdicts $kind "$sets/$kind.jsonl" system_b
  done
  derive haystack --data="$data/prontoqa/3hop_test.json" --sentences="$data/sentences/genericskb_50k.tsv"
  evaluate verdicts haystack "$sets/haystack.jsonl" system_b
  for words in noheld_out held_out; do
    python -m experiments.eval_curriculum --$words --output_dir=runs/results/curriculum-$words
  done
}

section_choices() {
  evaluate mcqa task_1 "$data/choices/task_1_test.jsonl" system_b base system_a
  evaluate mcqa task_2 "$data/choices/task_2_test.jsonl" system_b
  evaluate mcqa qasc "$data/qasc/dev.jsonl" system_b
  near_misses system_b base system_a
}

section_binary() {
  evaluate binary binary "$data/choices/task_1_test.jsonl" system_b
  evaluate proofs proofs "$data/entailmentbank/task_1/test.jsonl" system_b
}

section_ablations() {
  python -m experiments.train --flagfile=starter_refine --flagfile=ablations/no_regulariser --data_dir="$data"
  evaluate verdicts everyday experiments/problems/everyday_test.jsonl no_regulariser
  evaluate verdicts proofwriter "$proofwriter" no_regulariser buffer_3 buffer_5 buffer_10
}

section_baselines() {
  python -m experiments.train --flagfile=baselines --data_dir="$data"
  evaluate mcqa task_1 "$data/choices/task_1_test.jsonl" baseline_t5 ruletaker
  evaluate binary binary "$data/choices/task_1_test.jsonl" baseline_t5 ruletaker
}

[ $# -gt 0 ] || set -- logic choices binary ablations baselines
for section in "$@"; do "section_$section"; done
