// A simulated camera's recording, as files.
#pragma once

#include "core/feedback.h"
#include "core/files.h"
#include "core/output_folder.h"
#include "sim/simulation.h"

namespace onplan {

/// Where `write_film` puts it, within the output folder.
std::filesystem::path film_name(const SimOptions& options);

/// A 360-degree camera makes a video, and the others a folder of pictures. They are rendered into
/// `scratch`, which must last until the folder is committed. With no film, it removes an earlier
/// one.
void write_film(const Simulation& simulation, const SimOptions& options,
                const ScratchFolder& scratch, OutputFolder& folder, const Progress& progress);

/// `labels.csv`: where they truly are.
std::string stickers_csv(std::span<const Sticker> stickers, double elevation);

}  // namespace onplan
