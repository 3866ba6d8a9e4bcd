"""The help and the completion of every command."""

import re
import shlex
import unittest

from programs import PROGRAMS, SOURCE, output, unknown_flags

SCRIPT = SOURCE / "deploy/completion.bash"


def helps(command):
    """Yields `command` and every command beneath it, each with its help and the commands that the help lists."""
    text = output(*command, "--help")
    listing = text.partition("\nCommands:\n")[2].partition("\n\n")[0]
    names = re.findall(r"^  (\S+)", listing, re.MULTILINE)
    yield command, text, names
    for name in names:
        yield from helps([*command, name])


def offered(*words):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _covey; echo "${COMPREPLY[@]}"'
    return output("bash", "-c", script, SCRIPT, *words).split()


class Commands(unittest.TestCase):
    def test_every_help_has_an_example_of_its_own_and_completes_its_commands(self):
        seen = []
        for program in PROGRAMS:
            for command, text, names in helps([program]):
                seen.append(command)
                with self.subTest(command):
                    example = shlex.split(text.partition("\nExample:\n")[2])
                    self.assertEqual(example[: len(command)], command)
                    self.assertEqual(unknown_flags(example), [])
                    if names:
                        self.assertEqual(offered(*command, ""), names)
        self.assertIn(["covey", "mission", "submit", "explore"], seen)

    def test_bash_completes_commands_flags_and_choices(self):
        self.assertEqual(offered("covey", "mission", "su"), ["submit"])
        self.assertEqual(offered("covey-server", "--insec"), ["--insecure", "--insecure-metrics"])
        self.assertEqual(offered("covey", "simulate", "--in-process", "--planner", ""), ["dwa", "teb", "vfh"])
        self.assertEqual(offered("covey", "simulate", "--planner", "=", "t"), ["teb"])
        self.assertEqual(offered("covey", "pki", "issue", "--dir", "server", "r"), ["robot"])
        self.assertEqual(offered("covey-server", "--listen", "host", ":", "7400", "--d"), ["--db"])

    def test_bash_is_left_to_offer_files_and_values(self):
        self.assertEqual(offered("covey", "simulate", "--out", ""), [])
        self.assertEqual(offered("covey", "slam", ""), [])
        self.assertEqual(offered("covey", "pki", "issue", "robot", ""), [])
        self.assertEqual(offered("covey-server", "--listen", "host", ":"), [])

    def test_zsh_completes_through_bashcompinit(self):
        script = """autoload -U compinit bashcompinit; compinit -D -u; bashcompinit; source $0
                    COMP_WORDS=(covey mission su); COMP_CWORD=2; compgen -F _covey"""
        self.assertEqual(output("zsh", "-f", "-c", script, SCRIPT).split(), ["submit"])


if __name__ == "__main__":
    unittest.main()
