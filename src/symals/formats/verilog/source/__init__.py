"""From a project's files to one text for Yosys, by slang's parser, in a child process."""
