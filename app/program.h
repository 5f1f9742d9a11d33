// Parses the command line, runs the command, and turns errors into exit statuses.
#pragma once

namespace onplan {

int run_command_line(int argc, char** argv);

}  // namespace onplan
