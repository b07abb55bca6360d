// A host that has triangles in memory, and wants those of the hollowed part back. CMakeLists.txt builds it.
#include <cstdint>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

#include <sparsepack/sparsepack.h>

// Owns a handle, and turns the errors of calls on it into exceptions.
template <typename T, spk_status (*Create)(const spk_host *, T **), void (*Free)(T *),
          const char *(*Message)(const T *)>
class Handle {
  public:
    Handle() {
        T *created = nullptr;
        if (Create(nullptr, &created) != SPK_OK) {
            throw std::bad_alloc();
        }
        handle.reset(created);
    }
    operator T *() const {
        return handle.get();
    }
    void check(spk_status status) const {
        if (status != SPK_OK) {
            throw std::runtime_error(Message(handle.get()));
        }
    }

  private:
    std::unique_ptr<T, void (*)(T *)> handle{nullptr, Free};
};

using Domain = Handle<spk_domain, spk_domain_create, spk_domain_free, spk_domain_message>;
using Fill = Handle<spk_fill, spk_fill_create, spk_fill_free, spk_fill_message>;
using Mesh = Handle<spk_mesh, spk_mesh_create, spk_mesh_free, spk_mesh_message>;
using Options = Handle<spk_options, spk_options_create, spk_options_free, spk_options_message>;
using Result = Handle<spk_result, spk_result_create, spk_result_free, spk_result_message>;

struct Vertex {
    float position[3];
    std::uint32_t colour;
};

// No exception may leave a callback. Any answer but 0 cancels the search.
static std::int32_t on_progress(void *bar, const spk_progress *progress) noexcept {
    *static_cast<double *>(bar) = progress->done;
    return 0;
}

static void lighten(const std::vector<Vertex> &vertices, const std::vector<std::uint32_t> &indices) {
    Mesh mesh;
    mesh.check(spk_mesh_set(mesh, vertices[0].position, SPK_FLOAT32, sizeof(Vertex), vertices.size(),
                            indices.data(), indices.size() / 3));
    Domain part;
    part.check(spk_domain_add_mesh(part, SPK_BODY, mesh, 1, nullptr, nullptr));
    Fill fill;
    fill.check(spk_fill_set_wall(fill, 1.2));

    double bar = 0;
    Options options;
    options.check(spk_options_set_effort(options, 0.2));
    options.check(spk_options_set_progress(options, on_progress, &bar));
    Result result;
    result.check(spk_hollow(part, fill, nullptr, options, result));
    if (spk_result_outcome(result) != SPK_SOLVED) {
        throw std::runtime_error(spk_result_message(result));
    }

    mesh.check(spk_mesh_build(mesh, part, result, SPK_SURFACE_HOLLOWED, 0));
    std::cout << spk_result_count(result) << " voids in " << spk_mesh_triangle_count(mesh)
              << " triangles, thinnest wall " << spk_result_clearance(result) << '\n';
}

int main() {
    try {
        lighten({{{0, 0, 0}, 0}, {{30, 0, 0}, 0}, {{0, 30, 0}, 0}, {{0, 0, 30}, 0}},
                {0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3});
    } catch (const std::exception &error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
