#include "manual.h"

#include <fmt/format.h>

namespace onplan {
namespace {

using CommandVisitor = std::function<void(const std::string& words, const CLI::App& command)>;

std::vector<const CLI::App*> commands_of(const CLI::App& parent) {
  return parent.get_subcommands([](const CLI::App* each) { return !each->get_group().empty(); });
}

std::vector<const CLI::Option*> options_of(const CLI::App& command) {
  return command.get_options([](const CLI::Option* each) { return !each->get_group().empty(); });
}

void visit_commands(const CLI::App& command, const std::string& words,
                    const CommandVisitor& visit) {
  visit(words, command);
  for (const CLI::App* each : commands_of(command))
    visit_commands(*each, words + " " + each->get_name(), visit);
}

bool is_common(const CLI::Option& option, const CLI::App& command) {
  return option.get_group() == "Common options" || &option == command.get_help_ptr();
}

std::string example_of(const CLI::App& command) {
  const std::string footer = command.get_footer();
  return footer.substr(footer.find("onplan"));
}

std::string as_typed(const CLI::Option& option) {
  const std::string name = option.get_name(true, true);
  const std::string type = option.get_type_name();
  return option.get_expected_min() == 0 || type.empty() ? name : name + " " + type;
}

std::string table_row(const CLI::Option& option) {
  const auto cell = [](std::string_view text) {
    std::string escaped;
    for (const char letter : text) escaped += letter == '|' ? "\\|" : std::string(1, letter);
    return escaped;
  };
  return fmt::format("| `{}` | {} |\n", cell(as_typed(option)), cell(option.get_description()));
}

std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char letter : text)
    escaped += letter == '-'    ? "\\-"
               : letter == '\\' ? "\\e"
               : letter == '\'' ? "\\(aq"
                                : std::string(1, letter);
  return escaped + "\n";
}

std::string roff_option(const CLI::Option& option) {
  return ".TP\n.B " + roff(as_typed(option)) + roff(option.get_description());
}

}  // namespace

std::string man_page(const CLI::App& program) {
  std::string commands;
  std::string common;
  visit_commands(program, "onplan", [&](const std::string& words, const CLI::App& command) {
    if (&command == &program) return;
    commands += ".SS " + roff(words) + roff(command.get_description() + ".");
    commands += ".IP\n.nf\n" + roff(example_of(command)) + ".fi\n";
    for (const CLI::Option* option : options_of(command)) {
      if (!is_common(*option, command)) {
        commands += roff_option(*option);
      } else if (common.find(roff_option(*option)) == std::string::npos) {
        common += roff_option(*option);
      }
    }
  });
  return fmt::format(".TH ONPLAN 1 \"\" \"onplan " ONPLAN_VERSION
                     "\"\n.SH NAME\nonplan \\- place a capture on a building's plan\n"
                     ".SH SYNOPSIS\n.B onplan\n.I COMMAND\n[arguments]\n.SH DESCRIPTION\n{}.SH "
                     "COMMANDS\n{}.SH OPTIONS OF EVERY COMMAND\n{}"
                     ".SH EXIT STATUS\n{}.SH SEE ALSO\nThe manual and the examples are in "
                     "share/doc/onplan, where onplan is installed.\n",
                     roff(program.get_description()), commands, common, roff(program.get_footer()));
}

std::string reference_page(const CLI::App& program) {
  constexpr const char* kHeadings = "\n| Argument | Meaning |\n| --- | --- |\n";
  std::string commands;
  std::string common;
  std::string survey;  // Many commands share its flags.
  visit_commands(program, "onplan", [&](const std::string& words, const CLI::App& command) {
    if (&command == &program) return;
    std::string own;
    std::vector<std::string> shared;
    for (const CLI::Option* option : options_of(command)) {
      const std::string row = table_row(*option);
      if (is_common(*option, command)) {
        if (common.find(row) == std::string::npos) common += row;
      } else if (option->nonpositional() && survey.find(row) != std::string::npos) {
        shared.push_back(option->get_name());
      } else {
        own += row;
      }
    }
    if (survey.empty()) survey = own;
    commands += fmt::format("\n## {}\n\n{}.\n\n```\n{}\n```\n{}{}",
                            words.substr(words.find(' ') + 1), command.get_description(),
                            example_of(command), own.empty() ? "" : kHeadings, own);
    if (!shared.empty())
      commands += fmt::format("\nAs for [`survey`](#survey): `{}`.\n", fmt::join(shared, "`, `"));
  });
  return fmt::format(
      "<!-- Written by `onplan --reference`. Change the help texts in app/. -->\n# Commands\n\n{}"
      "\n\nEvery command takes these:\n{}{}{}",
      program.get_footer(), kHeadings, common, commands);
}

std::string bash_completion(const CLI::App& program) {
  std::string cases;
  visit_commands(program, "onplan", [&](const std::string& words, const CLI::App& command) {
    std::vector<std::string> commands;
    std::vector<std::string> flags;
    for (const CLI::App* each : commands_of(command)) commands.push_back(each->get_name());
    std::string own;
    for (const CLI::Option* option : options_of(command)) {
      if (option->get_lnames().empty()) continue;
      flags.push_back(option->get_name());
      std::string choices = option->get_type_name();
      if (choices.find('|') == std::string::npos) continue;
      std::ranges::replace(choices, '|', ' ');
      own += fmt::format("    '{} '*' {} ' | '{} {} ') words='{}' ;;\n", words, flags.back(), words,
                         flags.back(), choices);
    }
    own += fmt::format("    '{} '*) words='{}' flags='{}' ;;\n", words, fmt::join(commands, " "),
                       fmt::join(flags, " "));
    cases.insert(0, own);  // A command must come before its family.
  });
  return fmt::format(R"sh(# Completion of onplan for bash.
_onplan() {{
  local words flags
  case "onplan$(printf ' %s' "${{COMP_WORDS[@]:1:COMP_CWORD-1}}" '')" in
{}  esac
  [[ $2 == -* && -n $flags ]] && words=$flags
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _onplan onplan
)sh",
                     cases);
}

}  // namespace onplan
