# Language, warnings and build speed, the same for every target.

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Most of a file's time goes into the same templates of Eigen and the standard library, so files are
# compiled sixteen at a time. -DCMAKE_UNITY_BUILD=OFF suits those who rebuild one file often.
if(NOT DEFINED CMAKE_UNITY_BUILD)
  set(CMAKE_UNITY_BUILD ON)
endif()
set(CMAKE_UNITY_BUILD_BATCH_SIZE 16)
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
elseif(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  # Inside a project that has chosen none. Without optimisation, a survey takes minutes.
  add_compile_options(-O3 -DNDEBUG)
endif()

# Designated initializers leave fields out on purpose. Fused multiply-adds would make results
# differ between processors.
add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
                    -ffp-contract=off -fno-math-errno)
if(ONPLAN_WARNINGS_AS_ERRORS)
  add_compile_options(-Werror)
endif()
add_link_options(LINKER:--as-needed)

# Ceres shares Eigen's templates with us, so each frees what the other has allocated. Under the address
# sanitizer, or with a user's -march=native, Eigen would allocate in another way than it does in Ceres.
if(CMAKE_SIZEOF_VOID_P EQUAL 8)
  add_compile_definitions(EIGEN_MALLOC_ALREADY_ALIGNED=1 EIGEN_MAX_ALIGN_BYTES=16)
endif()

if(ONPLAN_SANITIZER)
  # The check of vptr writes to a pipe, and dies in the tests that make writes fail.
  add_compile_options(-fsanitize=${ONPLAN_SANITIZER} -fno-sanitize=vptr -fno-sanitize-recover=all
                      -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${ONPLAN_SANITIZER})
endif()
