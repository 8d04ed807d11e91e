// Memory for the answers of batches. The kernel takes longer to clear fresh pages than a query to fill them,
// so large blocks are used again. While they wait, the kernel may take their pages back.
#pragma once

#include <cstddef>
#include <memory>

namespace mullion::python {

/// Not zeroed. Any thread may call it.
std::shared_ptr<void> room_for(std::size_t bytes);

}  // namespace mullion::python
