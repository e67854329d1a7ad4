"""`ctwm-verify claims`: list the claims, their statements and their named hypotheses."""

import argparse
import textwrap

from ctwm_verify.cli.output import Exit, print_json, say


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ids", nargs="*", metavar="ID", help="show these, with their formulas")
    parser.add_argument("--claims", metavar="PATH", help="a file or folder of your own claims")


def run(arguments: argparse.Namespace) -> int:
    from ctwm_verify.audit.loading import load
    from ctwm_verify.audit.runner import described

    collection = load(arguments.claims)
    records = [described(claim) for claim in collection.select(arguments.ids)]
    for record in records:
        formal, words = record.pop("statement"), record.pop("text")
        record["statement"] = words.replace("$", "") if collection.paper.typeset else words
        record["hypotheses"] = list(formal["hypotheses"]) if formal else []
        record["formula"] = formal
    if arguments.json:
        print_json({"claims": records})
        return Exit.DONE
    for record in records:
        say(f"{record['id']} ({record['reading']})")
        say(textwrap.fill(record["statement"], 96, initial_indent="    ", subsequent_indent="    "))
        if arguments.ids and record["formula"]:
            for name, text in record["formula"]["hypotheses"].items():
                say(f"    given {name}: {text}")
            say(f"    then: {record['formula']['conclusion']}")
            for convention in record["formula"]["where"]:
                say(f"    where {convention}")
        elif record["hypotheses"]:
            say(f"    Hypotheses: {', '.join(record['hypotheses'])}")
    return Exit.DONE
